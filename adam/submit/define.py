"""Writes Define-XML 2.1, with Analysis Results Metadata 1.0."""

from __future__ import annotations

import re
from datetime import datetime
from importlib.metadata import version

from lxml import etree
from lxml.etree import _Element as Element

from adam.submit.ascii import Ascii
from adam.submit.describe import with_plan
from adam.submit.model import Check, Codelist, Display, Item, Metadata, Result, Table

STYLESHEET = "define2-1.xsl"
NAMESPACES = {
    None: "http://www.cdisc.org/ns/odm/v1.3",
    "def": "http://www.cdisc.org/ns/def/v2.1",
    "arm": "http://www.cdisc.org/ns/arm/v1.0",
    "xlink": "http://www.w3.org/1999/xlink",
}
_PREFIXES = NAMESPACES | {"xml": "http://www.w3.org/XML/1998/namespace"}
# The order that the schema demands.
_SECTIONS = (
    *("def:Standards", "def:SupplementalDoc", "def:ValueListDef", "def:WhereClauseDef", "ItemGroupDef"),
    *("ItemDef", "CodeList", "MethodDef", "def:CommentDef", "def:leaf", "arm:AnalysisResultDisplays"),
)
_STANDARDS = {"ADaMIG": "1.3", "ADaM-OCCDSIG": "1.1"}
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def study_oids(study: str) -> tuple[str, str]:
    """The OIDs of the study and of its metadata version, which Dataset-JSON repeats."""
    return f"STDY.{study}", f"MDV.{study}.ADaM"


def define_xml(metadata: Metadata, ascii: Ascii, created: datetime) -> bytes:
    return _Writer(metadata, ascii, created).document()


def _name(name: str) -> str:
    prefix, _, local = name.rpartition(":")
    return f"{{{_PREFIXES[prefix or None]}}}{local}"


def _yes(condition: bool) -> str:
    return "Yes" if condition else "No"


def _standard(table: Table) -> str:
    return "ADaM-OCCDSIG" if table.dataset_class == "OCCURRENCE DATA STRUCTURE" else "ADaMIG"


class _Writer:
    def __init__(self, metadata: Metadata, ascii: Ascii, created: datetime) -> None:
        self.metadata, self.ascii, self.created = metadata, ascii, created
        self.codelists = metadata.codelists()
        self.root = etree.Element(_name("ODM"), nsmap=NAMESPACES)
        self.oids: set[str] = set()

    def add(self, parent: Element, tag: str, text: str | None = None, **attributes: object) -> Element:
        """`def_Label` stands for def:Label. An attribute that is None or blank is left out."""
        element = etree.SubElement(parent, _name(tag))
        element.text = None if text is None else self.clean(text)
        self.set(element, **attributes)
        return element

    def set(self, element: Element, **attributes: object) -> None:
        for key, value in attributes.items():
            if value not in (None, ""):
                element.set(_name(key.replace("_", ":")) if "_" in key else key, self.clean(str(value)))

    def clean(self, text: str) -> str:
        return _NOT_XML.sub(" ", self.ascii.text(text))

    def words(self, parent: Element, text: str, tag: str = "Description") -> None:
        self.add(self.add(parent, tag), "TranslatedText", text, xml_lang="en")

    def is_new(self, oid: str) -> bool:
        new = oid not in self.oids
        self.oids.add(oid)
        return new

    def document(self) -> bytes:
        metadata, study = self.metadata, self.metadata.study
        self.set(
            self.root,
            ODMVersion="1.3.2",
            FileType="Snapshot",
            FileOID=f"DEF.{study}.ADaM",
            CreationDateTime=self.created.isoformat(timespec="seconds"),
            SourceSystem="adam-tlf",
            SourceSystemVersion=version("adam-tlf"),
            def_Context="Submission",
        )
        study_oid, version_oid = study_oids(study)
        parent = self.add(self.root, "Study", OID=study_oid)
        about = self.add(parent, "GlobalVariables")
        self.add(about, "StudyName", study)
        self.add(about, "StudyDescription", metadata.title or study)
        self.add(about, "ProtocolName", study)
        self.body = self.add(
            parent, "MetaDataVersion", OID=version_oid, Name=f"{study} ADaM", def_DefineVersion="2.1.0"
        )
        standards = self.add(self.body, "def:Standards")
        for name in dict.fromkeys(map(_standard, metadata.tables)):
            number = _STANDARDS[name]
            self.add(
                standards,
                "def:Standard",
                OID=f"STD.{name}",
                Name=name,
                Type="IG",
                Version=number,
                Status="Final",
            )
        if metadata.guide:
            guide = self.leaf(self.body, "LF.guide", metadata.guide, "Analysis Data Reviewer's Guide")
            self.add(self.add(self.body, "def:SupplementalDoc"), "def:DocumentRef", leafID=guide)
        for table in metadata.tables:
            self.table(table)
        for codelist, name in self.codelists.items():
            self.codelist(codelist, name)
        if metadata.displays:
            displays = self.add(self.body, "arm:AnalysisResultDisplays")
            for display in metadata.displays:
                self.display(displays, display)
        order = list(map(_name, _SECTIONS))
        self.body[:] = sorted(self.body, key=lambda element: order.index(element.tag))
        self.root.addprevious(etree.PI("xml-stylesheet", f'type="text/xsl" href="{STYLESHEET}"'))
        head = b'<?xml version="1.0" encoding="UTF-8"?>\n'
        return head + bytes(etree.tostring(self.root.getroottree(), encoding="UTF-8", pretty_print=True))

    def leaf(self, parent: Element, id_: str, path: str, title: str) -> str:
        if self.is_new(id_):
            self.add(self.add(parent, "def:leaf", ID=id_, xlink_href=path), "def:title", title)
        return id_

    def comment(self, name: str, *sentences: str) -> str | None:
        if text := " ".join(filter(None, sentences)):
            self.words(self.add(self.body, "def:CommentDef", OID=f"COM.{name}"), text)
        return f"COM.{name}" if text else None

    def table(self, table: Table) -> None:
        name, file = table.name, f"{table.name.lower()}.xpt"
        comment = self.comment(
            name,
            "" if table.records else "The dataset has no records.",
            f"Its records are also given, in order, in {', '.join(table.parts)}." if table.parts else "",
            with_plan("", table.plan),
        )
        group = self.add(
            self.body,
            "ItemGroupDef",
            OID=f"IG.{name}",
            Name=name,
            SASDatasetName=name,
            Repeating=_yes(name != "ADSL"),
            IsReferenceData="No",
            Purpose="Analysis",
            def_Structure=table.structure,
            def_StandardOID=f"STD.{_standard(table)}",
            def_ArchiveLocationID=f"LF.{name}",
            def_HasNoData=None if table.records else "Yes",
            def_CommentOID=comment,
        )
        self.words(group, table.label or name)
        for number, item in enumerate(table.items, 1):
            reference = self.item(group, number, f"{name}.{item.name}", item, name)
            if item.name in table.keys:
                self.set(reference, KeySequence=table.keys.index(item.name) + 1)
        kind = self.add(group, "def:Class", Name=table.dataset_class)
        if table.subclass:
            self.add(kind, "def:SubClass", Name=table.subclass)
        self.leaf(group, f"LF.{name}", file, file)

    def item(self, parent: Element, number: int, name: str, item: Item, dataset: str) -> Element:
        """Define a variable or a parameter's values, and refer to it from `parent`."""
        words, derived = with_plan(item.method, item.plan), item.origin == "Derived"
        if derived:
            method = self.add(
                self.body, "MethodDef", OID=f"MT.{name}", Name=f"Derivation of {name}", Type="Computation"
            )
            self.words(method, words or f"From {item.source}.")
        comment = self.comment(name, "" if derived else words, "No record has a value." if item.empty else "")
        definition = self.add(
            self.body,
            "ItemDef",
            OID=f"IT.{name}",
            Name=item.name,
            SASFieldName=item.name,
            DataType=item.type,
            Length=item.length,
            SignificantDigits=item.decimals,
            def_DisplayFormat=item.format,
            def_CommentOID=comment,
        )
        self.words(definition, item.label)
        if item.codelist:
            self.add(definition, "CodeListRef", CodeListOID=f"CL.{self.codelists[item.codelist]}")
        copied = item.origin == "Predecessor"
        origin = self.add(definition, "def:Origin", Type=item.origin, Source=None if copied else "Sponsor")
        if copied:
            self.words(origin, item.source or item.method)
        if item.by_parameter:
            self.add(definition, "def:ValueListRef", ValueListOID=f"VL.{name}")
            values = self.add(self.body, "def:ValueListDef", OID=f"VL.{name}")
            for place, (code, value) in enumerate(item.by_parameter.items(), 1):
                reference = self.item(values, place, f"{name}.{code}", value, dataset)
                self.where(reference, f"{dataset}.PARAMCD.{code}", dataset, [Check("PARAMCD", "EQ", (code,))])
        return self.add(
            parent,
            "ItemRef",
            ItemOID=f"IT.{name}",
            OrderNumber=number,
            Mandatory=_yes(item.required),
            MethodOID=f"MT.{name}" if derived else None,
            def_HasNoData="Yes" if item.empty else None,
        )

    def where(self, parent: Element, name: str, dataset: str, checks: list[Check]) -> None:
        self.add(parent, "def:WhereClauseRef", WhereClauseOID=f"WC.{name}")
        if not self.is_new(f"WC.{name}"):
            return
        clause = self.add(self.body, "def:WhereClauseDef", OID=f"WC.{name}")
        for check in checks:
            oid = f"IT.{dataset}.{check.variable}"
            element = self.add(
                clause, "RangeCheck", Comparator=check.comparator, SoftHard="Soft", def_ItemOID=oid
            )
            for value in check.values:
                self.add(element, "CheckValue", value)

    def codelist(self, codelist: Codelist, name: str) -> None:
        own = None if codelist.version else "Yes"
        element = self.add(
            self.body, "CodeList", OID=f"CL.{name}", Name=name, DataType=codelist.type, def_IsNonStandard=own
        )
        if codelist.version:
            self.add(element, "ExternalCodeList", Dictionary=codelist.name, Version=codelist.version)
        decoded = any(meaning for _, meaning in codelist.terms)
        for number, (term, meaning) in enumerate(codelist.terms, 1):
            entry = self.add(
                element, "CodeListItem" if decoded else "EnumeratedItem", CodedValue=term, OrderNumber=number
            )
            if decoded:
                self.words(entry, meaning or term, "Decode")

    def display(self, parent: Element, display: Display) -> None:
        element = self.add(parent, "arm:ResultDisplay", OID=f"RD.{display.id}", Name=display.name)
        self.words(element, display.title)
        for number, result in enumerate(display.results, 1):
            analysis = self.result(element, f"{display.id}.R{number}", result)
            code = self.add(analysis, "arm:ProgrammingCode", Context=f"adam-tlf {version('adam-tlf')}")
            self.add(code, "arm:Code", display.code)
            leaf = self.leaf(
                self.body, f"LF.{display.program}", f"../programs/{display.program}", display.program
            )
            self.add(code, "def:DocumentRef", leafID=leaf)

    def result(self, parent: Element, name: str, result: Result) -> Element:
        first = result.uses[0]
        by_parameter = any(check.variable == "PARAMCD" for check in first.checks)
        element = self.add(
            parent,
            "arm:AnalysisResult",
            OID=f"AR.{name}",
            ParameterOID=f"IT.{first.dataset}.PARAMCD" if by_parameter else None,
            AnalysisReason=result.reason,
            AnalysisPurpose=result.purpose,
        )
        self.words(element, result.description)
        datasets = self.add(
            element, "arm:AnalysisDatasets", def_CommentOID=self.comment(name, result.comment)
        )
        for use in result.uses:
            dataset = self.add(datasets, "arm:AnalysisDataset", ItemGroupOID=f"IG.{use.dataset}")
            if use.checks:
                self.where(dataset, f"{name}.{use.dataset}", use.dataset, use.checks)
            for variable in use.variables:
                self.add(dataset, "arm:AnalysisVariable", ItemOID=f"IT.{use.dataset}.{variable}")
        self.words(self.add(element, "arm:Documentation"), with_plan(result.method, result.plan))
        return element
