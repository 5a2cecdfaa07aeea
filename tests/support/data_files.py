"""Small data files, written and read back in one call."""

import openpyxl

import popmodels as pm


def read_text(folder, content, **options):
    file = folder / "data.csv"
    file.write_bytes(content if isinstance(content, bytes) else content.encode("utf-8"))
    return pm.read_series(file, **options)


def write_workbook(folder, sheets, formats=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for address, number_format in (formats or {}).items():
            sheet[address].number_format = number_format
    file = folder / "data.xlsx"
    book.save(file)
    return file


def numbers(series):
    return series.t.tolist(), series.y.tolist()
