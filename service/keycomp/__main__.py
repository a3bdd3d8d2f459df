"""The `keycomp` program."""

import gc


def run() -> None:
    """Run the command line in a process that is keycomp's own, and so may be tuned."""
    # A command makes few cycles. Looking for them less often saves 30 ms of 0.5 s.
    gc.set_threshold(200_000)
    from keycomp.cli.main import main

    try:
        main()
    finally:
        # On its way out, the interpreter would spend 70 ms more on searching for cycles.
        gc.freeze()


if __name__ == "__main__":
    run()
