"""`gvrp app`: start the dashboard."""

import argparse
import os
import subprocess
import sys

from gvrp_core.cli.options import Commands
from gvrp_core.folders import dashboard_script


def add_command(commands: Commands) -> None:
    parser = commands.add_parser(
        "app",
        help="start the dashboard",
        description="Start the dashboard. Other options go to 'streamlit run'.",
    )
    parser.add_argument("--port", type=int, help="default: 8501, or the next one free")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    command = [sys.executable, "-m", "streamlit", "run", str(dashboard_script())]
    if options.port is not None:
        command.append(f"--server.port={options.port}")
    if options.no_browser:
        command.append("--server.headless=true")
    command += options.for_streamlit
    if os.name == "posix":  # Become the server, so that whoever ends this process ends it too.
        os.execv(sys.executable, command)
    return subprocess.run(command, check=False).returncode
