"""Rotable's entry point. Only the window, the PDF and the self-test load Qt."""

import gc
import os
import sys


def _run_command(arguments: list[str]) -> int:
    from core.basics.errors import FileError
    from core.commands.arguments import build_parser
    from core.commands.output import remark

    gc.set_threshold(100_000)  # a long list is millions of objects, and few of them are garbage
    options = build_parser().parse_args(arguments)
    if options.command == "self-test":
        from gui.shell.self_test import self_test

        return self_test()
    try:
        if options.command == "brief":
            from gui.shell.brief_command import brief

            return brief(options)
        if options.command == "fit":
            from core.commands.fit import fit

            return fit(options)
        from core.commands.solve import example, solve

        return example(options) if options.command == "example" else solve(options)
    except FileError as error:
        remark(str(error))
        return 2


def main(arguments: list[str] | None = None) -> int:
    # The arrays are small, so more threads would only fight each other and the window.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # a windowed Windows executable has neither
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    from gui.work import failed_start

    arguments = sys.argv[1:] if arguments is None else arguments
    first = arguments[0] if arguments else ""
    wants_window = not arguments or (len(arguments) == 1 and (os.path.exists(first) or "." in first[1:]))
    try:
        from core.commands.arguments import COMMANDS

        wants_window = wants_window and first not in COMMANDS
        if not wants_window:
            return _run_command(arguments)
        if failed_start.is_windows_too_old():
            return failed_start.report_failed_start(failed_start.OLD_WINDOWS, with_box=True)
        from gui.shell.application import run_window

        return run_window(first)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python reports it again at exit
        return 2
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        if failed_start.is_load_failure(error):
            return failed_start.report_failed_start(failed_start.DAMAGED, error, with_box=wants_window)
        if wants_window:
            return failed_start.report_failed_start(failed_start.UNEXPECTED, error, with_box=True)
        raise


if __name__ == "__main__":
    sys.exit(main())
