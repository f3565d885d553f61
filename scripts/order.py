"""Run the README's command `recommend`."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.cli.main import main
from wigglewell.errors import WigglewellError

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

COMMAND = "recommend --threshold 1000 --shear 0.001"

if __name__ == "__main__":  # its workers import this file
    with job(snakemake):
        if main([*COMMAND.split(), "--cores", str(snakemake.threads), "-o", snakemake.output[0]]):
            raise WigglewellError("the command failed")
