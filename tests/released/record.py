"""Records a release for the tests beside this file.

Run it with the release's own Python: `python record.py <the release's specs folder> <folder for the pins>`.
"""

import json
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import surface

# A synthetic study of four subjects.
STUDY = {
    "sdtm/dm.csv": """
STUDYID,DOMAIN,USUBJID,SUBJID,SITEID,AGE,AGEU,SEX,RACE,ARM,ACTARM,COUNTRY
S,DM,S-1,1,01,30,YEARS,F,WHITE,Drug,Drug,USA
S,DM,S-2,2,01,41,YEARS,M,ASIAN,Drug,Drug,USA
S,DM,S-3,3,01,52,YEARS,F,WHITE,Placebo,Placebo,USA
S,DM,S-4,4,01,67,YEARS,M,WHITE,Placebo,Placebo,USA""",
    "sdtm/ex.csv": """
STUDYID,DOMAIN,USUBJID,EXSEQ,EXTRT,EXDOSE,EXDOSU,EXSTDTC,EXENDTC
S,EX,S-1,1,DRUG,10,mg,2021-03-10,2021-04-10
S,EX,S-2,1,DRUG,10,mg,2021-03-11,2021-04-11
S,EX,S-3,1,PLACEBO,0,mg,2021-03-12,2021-04-12
S,EX,S-4,1,PLACEBO,0,mg,2021-03-13,2021-04-13""",
    "sdtm/ds.csv": """
STUDYID,DOMAIN,USUBJID,DSSEQ,DSTERM,DSDECOD,DSCAT,DSSTDTC
S,DS,S-1,1,COMPLETED,COMPLETED,DISPOSITION EVENT,2021-04-20
S,DS,S-2,1,COMPLETED,COMPLETED,DISPOSITION EVENT,2021-04-21
S,DS,S-3,1,COMPLETED,COMPLETED,DISPOSITION EVENT,2021-04-22
S,DS,S-4,1,COMPLETED,COMPLETED,DISPOSITION EVENT,2021-04-23""",
    "sdtm/ae.csv": """
STUDYID,DOMAIN,USUBJID,AESEQ,AETERM,AEDECOD,AEBODSYS,AESEV,AESER,AESTDTC,AEENDTC
S,AE,S-1,1,HEADACHE,Headache,Nervous system disorders,MILD,N,2021-03-15,2021-03-16
S,AE,S-3,1,NAUSEA,Nausea,Gastrointestinal disorders,MILD,N,2021-03-01,2021-03-02""",
    "spec/study.yaml": """
spec_version: 1
study: S
title: A synthetic study
sdtm: {path: ../sdtm}
reporting:
  populations: {Safety: SAFFL = 'Y'}
  groups:
    arms: {by: TRT01A, total: Total}
  defaults: {population: Safety, groups: arms}""",
    "spec/datasets/adsl.yaml": "builder: adsl",
    "spec/datasets/adae.yaml": "builder: adae",
    "spec/displays/tables.yaml": """
displays:
  - {id: t-1, shell: overview, title: Demographics, rows: [AGE, SEX]}
  - {id: l-1, shell: listing, title: Adverse Events, dataset: ADAE, columns: [USUBJID, AEDECOD, TRTEMFL]}""",
    # Someone else's ADSL, so that the reports have differences and findings.
    "other/adsl.csv": """
STUDYID,USUBJID,AGE,SAFFL
S,S-1,30,Y
S,S-2,42,YES
S,S-3,52,Y""",
}
# Each with its exit status.
COMMANDS = {
    "adam build spec --out adam": 0,
    "tlf build spec --adam adam --out tlf": 0,
    "adam export spec --adam adam --out submission": 0,
    "adam diff adam other --report reports/diff.json --report reports/diff.html": 1,
    "adam check other --report reports/check.json --report reports/check.xlsx": 1,
}


def archive(folder, target, leave_out=()):
    with zipfile.ZipFile(target, "w") as file:
        for path in sorted(folder.rglob("*")):
            name = path.relative_to(folder)
            if path.is_file() and not set(leave_out) & set(name.parts):
                file.writestr(zipfile.ZipInfo(name.as_posix()), path.read_bytes(), zipfile.ZIP_DEFLATED)


def record(specs, pins):
    pins.mkdir(exist_ok=True)
    for name, found in {"names": surface.names(), "commands": surface.commands()}.items():
        lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in found.items())
        (pins / f"{name}.json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")
    archive(specs, pins / "specs.zip", ["standard", "__pycache__"])
    with tempfile.TemporaryDirectory() as schemas, tempfile.TemporaryDirectory() as study:
        for kind, schema in surface.schemas().items():
            Path(schemas, f"{kind}.json").write_text(json.dumps(schema), encoding="utf-8")
        archive(Path(schemas), pins / "schemas.zip")
        for name, text in STUDY.items():
            Path(study, name).parent.mkdir(parents=True, exist_ok=True)
            Path(study, name).write_text(text.strip() + "\n", encoding="utf-8")
        for line, status in COMMANDS.items():
            name, *arguments = line.split()
            run = subprocess.run([Path(sys.executable).with_name(name), *arguments], cwd=study)
            assert run.returncode == status, line
        archive(Path(study), pins / "stored.zip", ["define2-1.xsl"])  # The stylesheet is not ours.


if __name__ == "__main__":
    record(Path(sys.argv[1]), Path(sys.argv[2]))
