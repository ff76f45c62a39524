import polars as pl


def who(frame, *conditions, **equal):
    """The subjects that have such a record."""
    return sorted(frame.filter(*conditions, **equal)["SUBJID"].unique())


def values(frame, name, *conditions, **equal):
    return frame.filter(*conditions, **equal)[name].to_list()


def partial(name, length):
    return pl.col(name).str.len_chars() == length
