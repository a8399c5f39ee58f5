"""`rmfs view`."""

import argparse
import os
import sys
from contextlib import suppress
from pathlib import Path

from rmfs_ros.bringup.address import DEFAULT_PORT, LOOPBACK, TOKEN_VARIABLE, address_of, extra_hosts, listen, token_for
from rmfs_ros.console.access import guard
from rmfs_ros.console.server import serve
from rmfs_ros.replay.app import replay_app
from rmfs_ros.replay.recording import Recording


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trace", type=Path, metavar="TRACE", help="A folder that --trace has written.")
    parser.add_argument("--port", type=int, metavar="N", help=f"Default: the first free one from {DEFAULT_PORT}.")
    parser.add_argument(
        "--host", default=LOOPBACK, metavar="ADDRESS", help=f"Where to listen. All but loopback need {TOKEN_VARIABLE}."
    )


def run(args: argparse.Namespace) -> int:
    token = token_for(args.host, os.environ)
    with listen(args.host, args.port) as listener:
        recording = Recording(args.trace)
        for warning in recording.warnings:
            print(f"rmfs: warning: {warning}", file=sys.stderr)
        app = replay_app(recording)
        guard(app, token, extra_hosts(os.environ))
        print(f"Replay at {address_of(listener)} (Ctrl-C ends it)", flush=True)
        with suppress(KeyboardInterrupt):
            serve(app, listener)
    return 0
