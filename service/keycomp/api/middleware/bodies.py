"""A request's body: counted as it arrives, given up if it stalls, and unpacked if it is gzipped."""

import asyncio
import zlib

from anyio import to_thread
from starlette.exceptions import HTTPException
from starlette.requests import Request

from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.text.phrases import clipped

_SEND_LESS = "Send fewer points at a time."
# A gzip file may be several in a row. Each costs a copy of what is left.
_MOST_GZIP_MEMBERS = 64


async def read_body(request: Request, limits: Limits, timeout: float) -> bytes:
    """The whole body, whatever its declared type, since `curl -d` declares a form."""
    coding = request.headers.get("content-encoding", "").strip().lower()
    if coding not in ("", "identity", "gzip", "x-gzip"):
        message = f'The Content-Encoding "{clipped(coding)}" is not read. Use gzip, or none.'
        raise HTTPException(415, message, {"Accept-Encoding": "gzip"})
    declared = request.headers.get("content-length", "")
    if declared.isdecimal():
        limits.check("max_body_bytes", int(declared[:30]), "bytes", "", _SEND_LESS)
    body, now = bytearray(), asyncio.get_running_loop().time
    try:
        async with asyncio.timeout(timeout) as stall:
            async for chunk in request.stream():
                limits.check("max_body_bytes", len(body) + len(chunk), "bytes", "", _SEND_LESS)
                body += chunk
                stall.reschedule(now() + timeout)
    except TimeoutError:
        message = f"The body stalled for the {timeout:g} s that read_timeout_seconds allows."
        raise HTTPException(408, message, {"Connection": "close"}) from None
    if coding.endswith("gzip"):
        return await to_thread.run_sync(_gunzip, bytes(body), limits)
    return bytes(body)


def _gunzip(packed: bytes, limits: Limits) -> bytes:
    body = bytearray()
    for _ in range(_MOST_GZIP_MEMBERS):
        member = zlib.decompressobj(wbits=31)
        try:
            body += member.decompress(packed, limits.max_body_bytes + 1 - len(body))
        except zlib.error:
            break
        limits.check("max_body_bytes", len(body), "bytes or more, unpacked,", "", _SEND_LESS)
        if not member.eof:
            break
        if not (packed := member.unused_data):
            return bytes(body)
    raise InputError("The body is not one whole gzip file, as its Content-Encoding says it is.")
