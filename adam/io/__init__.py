from adam.io.dataset import Column, Dataset

__all__ = ["Column", "Dataset"]
