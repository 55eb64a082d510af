"""The process in which a task runs. It reads the call as JSON, and prints an object that may have an `error`."""

import gc
import json
import sys
from importlib import import_module

from certify import BadInput


def main() -> None:
    gc.disable()  # a large certificate is millions of objects with no cycles, and this process is short-lived
    module, function, arguments = json.load(sys.stdin)
    try:
        getattr(import_module(module), function)(**arguments)
    except BadInput as error:
        print(json.dumps({"error": str(error)}))
    except Exception as error:
        print(json.dumps({"error": f"internal error, not a verdict: {error!r}"}))
    else:
        print("{}")


if __name__ == "__main__":
    main()
