"""Load from wrk, on loopback."""

import json
import subprocess
import tempfile
from pathlib import Path

from benchmarks.measuring import tool

# Every answer is compared with the expected one, if there is one.
_SCRIPT = """
local function read(name) local file = io.open(name, "rb"); return file and file:read("*a") end
wrk.method, wrk.body = "POST", read("body")
wrk.headers["Content-Type"] = "application/json"
local expected, threads = read("expected"), {}
different = 0
function setup(thread) table.insert(threads, thread) end
if expected then
  function response(status, headers, body)
    if body ~= expected then different = different + 1 end
  end
end
function done(summary)
  local e, wrong = summary.errors, 0
  for _, thread in ipairs(threads) do wrong = wrong + thread:get("different") end
  print(string.format('{"calls": %d, "rate": %f, "failed": %d, "different": %d}',
    summary.requests, summary.requests / summary.duration * 1e6,
    e.connect + e.read + e.write + e.status + e.timeout, wrong))
end
"""


def wrk(url, body, connections, seconds, expected=None):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "script.lua").write_text(_SCRIPT)
        (folder / "body").write_bytes(body)
        if expected:
            (folder / "expected").write_bytes(expected)
        command = [
            tool("wrk", "wrk"),
            "-t1",
            f"-c{connections}",
            f"-d{seconds}s",
            "--timeout",
            "30s",
            "-s",
            "script.lua",
            url,
        ]
        return json.loads(subprocess.check_output(command, cwd=folder, text=True).splitlines()[-1])
