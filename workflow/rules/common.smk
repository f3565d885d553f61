import hashlib
import os
import re
import shlex
import sys
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

# Every job has one core, and its matrices are too small to gain from more.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
    os.environ[variable] = "1"
os.environ.pop("MPLBACKEND", None)  # figures only go to files

# Snakemake puts this path into each script's shell command without quotes.
if os.name == "posix" and Path(sys.executable).exists():
    sys.executable = shlex.quote(sys.executable)

from wigglewell.design.objectives import source_file
from wigglewell.errors import WigglewellError
from wigglewell.parameters import to_json
from wigglewell.physics.scenarios import strains_in
from wigglewell.pipeline.checks import check_design, check_map, check_profiles, check_study
from wigglewell.pipeline.config import NAME, Design, read_config
from wigglewell.pipeline.figures import FIGURES, TABLES
from wigglewell.pipeline.folder import claim, keep_results
from wigglewell.pipeline.fingerprint import fingerprint, module_file
from wigglewell.pipeline.validation import parse as parse_parameters  # Snakemake has a `parse`


def checked(function, *arguments, heading="Bad config: "):
    try:
        return function(*arguments)
    except WigglewellError as error:
        print(f"{heading}{error}", file=sys.stderr)
        sys.exit(2)  # Snakemake would add a trace to any exception


CONFIG = checked(read_config, config)
STRAINS = {}


def any_of(names):
    """A wildcard constraint. It matches nothing if there are no names."""
    return "|".join(re.escape(name) for name in sorted(set(names))) or "(?!)"


def code(script, *modules):
    """A digest of all the package's code that a script reaches."""
    return fingerprint(ROOT / "scripts" / f"{script}.py", *map(module_file, modules))


def bands_file(strain=CONFIG.device.strain):
    """The one file that holds this strain's bands."""
    key = f"xy{strain.xy:g}_{hashlib.sha256(to_json(strain).encode()).hexdigest()[:10]}"
    STRAINS[key] = strain
    return f"results/bands/{key}.nc"


@cache
def bands_files(tolerances, scenarios=()):
    return sorted(map(bands_file, strains_in(CONFIG.device, tolerances, scenarios)))


def design_files(study, names):
    """A name is one of this study's designs, or `study/design`."""
    return ["results/{}/designs/{}.nc".format(*f"{study}/{name}".split("/")[-2:]) for name in names]


def design_names(study):
    """A study's designs: those in the config, the user's profiles, and those that any rule writes under a fixed name."""
    pattern = re.compile(rf"results/(?:\{{study[^/]*\}}|{re.escape(study)})/designs/({NAME})\.nc")
    own = [found[1] for rule in workflow.rules for file in rule.output if (found := pattern.fullmatch(str(file)))]
    return list(dict.fromkeys([*CONFIG.studies[study].designs, *own, *CONFIG.profiles]))


def problem_inputs(problem):
    """The bands, and the file of a user's objective, so that an edit to it reruns the design."""
    return {
        "bands": bands_files(problem.tolerances, problem.scenarios),
        "objective": source_file(problem.objective) or [],
    }


def own_design(**keys):
    """For a user's rule: the `inputs` and the `problem` of a design with these config keys."""
    design = checked(parse_parameters, Design, keys)
    for study in CONFIG.studies:
        checked(check_design, CONFIG, study, design)

    def problem(wildcards):
        return CONFIG.problem(wildcards.get("study", next(iter(CONFIG.studies))), design)

    return SimpleNamespace(inputs=lambda w: problem_inputs(problem(w)), problem=lambda w: to_json(problem(w)))


def check_config():
    """Once, before any job. A run of maps alone does not depend on whether the studies can be solved."""
    if not workflow.is_main_process:
        return
    for name in CONFIG.maps:
        checked(check_map, CONFIG, name)
    if {"maps", "all", *CONFIG.studies} & set(sys.argv) == {"maps"}:  # Snakemake has not read its targets yet
        if not CONFIG.maps:
            logger.warning("The config has no maps. Add --configfile config/examples/wiggle_map.yaml, or your own.")
        return
    checked(check_profiles, CONFIG)
    for study in CONFIG.studies:
        checked(check_study, CONFIG, study, design_names(study))


wildcard_constraints:
    study=any_of(CONFIG.studies),


if workflow.is_main_process and not workflow.output_settings.dryrun:
    checked(claim, heading="Error: ")


onstart:
    checked(keep_results, [str(file) for job in workflow.dag.needrun_jobs() for file in job.output], heading="Error: ")
