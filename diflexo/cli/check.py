"""`diflexo check`."""

from diflexo.cli import options, output


def check(
    scenario: options.Scenario,
    series: options.Series = None,
    overrides: options.Set = None,
    without: options.Without = None,
    trust_code: options.TrustCode = False,
    json: options.Json = False,
) -> None:
    """Validate a scenario and its series, and print what it resolves to."""
    from diflexo.model.problem import build_problem
    from diflexo.scenario.loading import as_mapping
    from diflexo.scenario.yaml_output import as_yaml
    from diflexo.studies.inputs import resolve_with_blocks

    problem = build_problem(
        *resolve_with_blocks(scenario, series, overrides or (), without or (), trust_code=trust_code)
    )
    if json:
        output.print_json(as_mapping(problem.scenario), is_document=True)
    else:
        print(as_yaml(as_mapping(problem.scenario)), end="", flush=True)
    steps, (rows, columns) = problem.ledger.clock.count, problem.compiled.program.matrix.shape
    output.log.info(f"{problem.scenario.name} is valid: {steps:,} steps, {rows:,} rows, {columns:,} columns.")
