# What all rules share. Reading this file changes nothing: a study is checked when a target first needs it.
import re
import sys
from dataclasses import fields, replace
from functools import cache
from types import SimpleNamespace

import yaml
from threadpoolctl import threadpool_limits

from wigglewell.analysis.settings import REACTOR_CASES
from wigglewell.design.own import source_file
from wigglewell.errors import WigglewellError
from wigglewell.parameters import to_json
from wigglewell.physics.scenarios import strains_in
from wigglewell.pipeline.checks import check_design, check_map, check_profiles, check_study
from wigglewell.pipeline.config import NAME, Config, Design, check_names, read_config
from wigglewell.pipeline.figures import FIGURES, TABLES, figure_stem
from wigglewell.pipeline.fingerprint import fingerprint, module_file
from wigglewell.pipeline.inputs import Strains, objective_files, strain_key
from wigglewell.pipeline.shorthand import located, merged
from wigglewell.pipeline.validation import parse as parse_parameters  # Snakemake has a `parse`


def checked(function, *arguments, heading="Bad config: "):
    try:
        return function(*arguments)
    except WigglewellError as error:
        print(f"{heading}{error}", file=sys.stderr)
        sys.exit(2)  # Snakemake would add a trace to any exception


def with_defaults(given):
    """A workflow that imports ours hands over a config in place of ours, which may hold keys of its own."""
    if not workflow.modifier.skip_configfile:
        return given
    ours = {field.name for field in fields(Config)}
    if others := sorted(set(given) - ours):
        logger.warning(f"wigglewell has no use for these keys of the config: {', '.join(others)}")
    defaults = yaml.safe_load((ROOT / "config/config.yaml").read_text(encoding="utf-8"))
    return merged(defaults, {key: value for key, value in given.items() if key in ours})


CONFIG = checked(read_config, with_defaults(config), ROOT)
STRAINS = Strains(CONFIG)

# Each study becomes a rule, as does each of its figures.
RULE_FILES = [ROOT / "Snakefile", *ROOT.glob("workflow/rules/*.smk"), *ROOT.glob("workflow/custom/*.smk")]
RULE_NAMES = [name for file in RULE_FILES for name in re.findall(r"(?m)^rule (\w+):", file.read_text(encoding="utf-8"))]
FIGURE_RULES = [f"{name}_{figure}" for name, study in CONFIG.studies.items() for figure in study.figures]
checked(check_names, "studies", [*FIGURE_RULES, *CONFIG.studies], RULE_NAMES)
checked(check_names, "studies", CONFIG.studies, FIGURE_RULES)


def any_of(names):
    """A wildcard constraint. It matches nothing if there are no names."""
    return "|".join(re.escape(name) for name in sorted(set(names))) or "(?!)"


def code(script, *modules):
    """A digest of all the package's code that a script reaches."""
    return fingerprint(ROOT / "scripts" / f"{script}.py", *map(module_file, modules))


def bands_file(strain=CONFIG.device.strain):
    """The one file that holds this strain's bands."""
    return f"results/bands/{strain_key(strain)}.nc"


@cache
def bands_files(tolerances, scenarios=(), device=CONFIG.device):
    return sorted(map(bands_file, strains_in(device, tolerances, scenarios)))


def design_files(study, names):
    """A name is one of this study's designs, or `study/design`."""
    return ["results/{}/designs/{}.nc".format(*f"{study}/{name}".split("/")[-2:]) for name in names]


def design_names(study):
    """A study's designs: those in the config, the user's profiles, and those that any rule writes under a fixed name."""
    pattern = re.compile(rf"results/(?:\{{study[^/]*\}}|{re.escape(study)})/designs/({NAME})\.nc")
    own = [found[1] for rule in workflow.rules for file in rule.output if (found := pattern.fullmatch(str(file)))]
    return list(dict.fromkeys([*CONFIG.studies[study].designs, *own, *CONFIG.profiles]))


@cache
def once(check, *arguments):
    """A job on a cluster reads these files again, and needs no second check."""
    if workflow.is_main_process:
        with threadpool_limits(1):  # on a busy machine, threads make our small matrices many times slower
            checked(check, CONFIG, *arguments)


def study_named(name):
    once(check_profiles)
    once(check_study, name, tuple(design_names(name)))
    return CONFIG.studies[name]


def part_of(study, key):
    """An optional key of a study, which a target needs."""
    if not (part := getattr(study_named(study), key)):
        logger.error(f"Bad config: studies.{study} has no {key}")
        sys.exit(2)
    return part


@cache
def default_studies():
    """Those that `all` makes."""
    names = []
    for name, study in CONFIG.studies.items():
        try:
            if study.when == "possible":
                with threadpool_limits(1):
                    check_study(CONFIG, name, design_names(name))
            names += [] if study.when == "asked" else [name]
        except WigglewellError as error:
            logger.warning(f"Warning: the study {name} is left out. {error}")
    return names


def problem_inputs(problem):
    """The bands, and the files of a user's objective."""
    return {
        "bands": bands_files(problem.tolerances, problem.scenarios, problem.device),
        "objective": checked(objective_files, problem.objective),
    }


def own_design(**keys):
    """For a user's rule: the `inputs` and the `problem` of a design with these config keys."""
    design = checked(parse_parameters, Design, located(keys, ROOT))

    @cache
    def problem_in(study):
        with threadpool_limits(1):
            checked(check_design, CONFIG, study, design)
        return CONFIG.problem(study, design)

    def problem(wildcards):
        return problem_in(wildcards.get("study", next(iter(CONFIG.studies))))

    return SimpleNamespace(inputs=lambda w: problem_inputs(problem(w)), problem=lambda w: to_json(problem(w)))


def check_config():
    """Once all rules are known, so are the names of all designs."""
    for study in CONFIG.studies:
        checked(check_names, f"studies.{study}.designs", design_names(study))


wildcard_constraints:
    study=any_of(CONFIG.studies),


include: "run.smk"
include: "models.smk"
include: "reactors.smk"
include: "measured.smk"
