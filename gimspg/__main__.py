import sys

from gimspg.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
