"""The `derive` command: it turns errors and warnings into messages and exit statuses."""

import io
import sys
import warnings

from derive.cli.commands import app
from derive.errors import CheckError, InputError, ModelWarning


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a title may not fit the terminal's encoding
    warnings.simplefilter("default", ModelWarning)
    warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
    try:
        app(prog_name="derive")
    except (InputError, CheckError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
