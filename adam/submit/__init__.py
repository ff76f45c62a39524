"""The submission folder: transport files, Define-XML, the spec as programs, and a manifest."""

from adam.submit.run import ExportResult, export

__all__ = ["ExportResult", "export"]
