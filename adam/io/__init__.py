"""Dataset files: reading every format that we know, writing XPT and Dataset-JSON, and loading SDTM."""

from adam.io.dataset import Column, Dataset
from adam.io.files import read_dataset
from adam.io.folder import find_datasets
from adam.io.json_write import write_dataset_json
from adam.io.sdtm import Sdtm
from adam.io.xpt_write import write_xpt

__all__ = ["Column", "Dataset", "Sdtm", "find_datasets", "read_dataset", "write_dataset_json", "write_xpt"]
