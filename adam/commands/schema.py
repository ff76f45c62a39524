"""`adam schema`."""

from __future__ import annotations

import json

import click


@click.command("schema")
@click.argument("kind", type=click.Choice(["study", "dataset"]))
def command(kind: str) -> None:
    """Print the JSON Schema of study.yaml or of a dataset's file, for an editor."""
    from adam.spec.json_schema import dataset_schema, study_schema

    click.echo(json.dumps(study_schema() if kind == "study" else dataset_schema(), indent=1))
