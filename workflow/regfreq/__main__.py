"""`python -m regfreq`."""

from regfreq.cli import main

if __name__ == "__main__":
    main()
