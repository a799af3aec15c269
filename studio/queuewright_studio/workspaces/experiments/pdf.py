"""The report as PDF, with its charts as vectors."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QByteArray, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from queuewright.charts import svg
from queuewright.experiments.findings import Table, Text
from queuewright.experiments.reports.contents import Answer, Item, Report, compose
from queuewright.experiments.storage import Record
from queuewright.model.model import Model
from queuewright.output_files import write_whole
from queuewright_studio.workspaces.experiments.pdf_strips import (
    HEIGHT,
    Strip,
    TextStyle,
    gap,
    paginated,
    paragraph,
    table_strips,
)

_MARGINS = 72, 70  # at the side and the top
_PAGE_WIDTH = svg.WIDTH + 2 * _MARGINS[0]
_MOST_FOLDED_ROWS = 25
_CAPTION = TextStyle(13, is_bold=True)
_TONES = {
    "note": TextStyle(12, svg.MUTED),
    "verdict": TextStyle(14, fill=svg.PALE, bar=svg.ACCENT),
    "warning": TextStyle(12, fill=svg.PALE_WARNING, bar=svg.WARNING),
}


def write_pdf(model: Model, records: list[Record], path: Path) -> None:
    """Needs no screen and no running application. Raises QueuewrightError."""
    if QGuiApplication.instance() is None:
        # On Windows the offscreen platform finds no fonts, and the usual one needs no screen.
        QApplication(["queuewright", *(() if os.name == "nt" else ("-platform", "offscreen"))])
    report = compose(model, records)
    file = QBuffer()
    file.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(file)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setTitle(report.title)
    writer.setCreator("Queuewright")
    pages = paginated(_strips(report))
    with QPainter(writer) as painter:
        for number, page in enumerate(pages, 1):
            if number > 1:
                writer.newPage()
            painter.resetTransform()
            painter.scale(writer.width() / _PAGE_WIDTH, writer.width() / _PAGE_WIDTH)
            painter.translate(*_MARGINS)
            _paint_footer(painter, report.title, f"Page {number} of {len(pages)}")
            for strip in page:
                strip.paint(painter)
                painter.translate(0, strip.height)
    write_whole(path, bytes(file.data().data()))


def _paint_footer(painter: QPainter, title: str, page: str) -> None:
    painter.setFont(TextStyle(10).font)
    painter.setPen(QColor(svg.MUTED))
    rect = QRectF(0, HEIGHT + 24, svg.WIDTH, 16)
    title = svg.elided(" ".join(title.split()), 560, 10)
    painter.drawText(rect, Qt.AlignmentFlag.AlignLeft, title)
    painter.drawText(rect, Qt.AlignmentFlag.AlignRight, page)


def _rule(painter: QPainter) -> None:
    painter.fillRect(QRectF(0, 3, svg.WIDTH, 1.5), QColor(svg.RULE))


def _unbroken(strips: list[Strip]) -> list[Strip]:
    return [replace(strip, keep_with_next=True) for strip in strips]


def _strips(report: Report) -> list[Strip]:
    strips = paragraph(report.title, TextStyle(28, is_bold=True))
    strips += [gap(4), *paragraph(report.byline, _TONES["note"])]
    for section in report.sections:
        heading = paragraph(section.title, TextStyle(18, is_bold=True))
        strips += [gap(26), *_unbroken([*heading, Strip(6, _rule)])]
        for index, item in enumerate(section.items):
            body = _item_strips(item)
            is_lead = index == 0 and isinstance(item, Text) and len(section.items) > 1
            strips += [gap(8), *(_unbroken(body) if is_lead else body)]
    return strips


def _item_strips(item: Item) -> list[Strip]:
    if isinstance(item, Text):
        style = _TONES.get(item.tone, TextStyle(13))
        return _padded(paragraph(item.text, style), style)
    if isinstance(item, Answer):
        style = _TONES["verdict"]
        small = replace(style, size=12, is_bold=True)
        lines = _unbroken(paragraph(item.name, replace(small, colour=svg.ACCENT)))
        lines += _unbroken(paragraph(item.text, style))
        for caution in item.cautions:
            lines += _unbroken(paragraph(caution, replace(style, size=12, colour=svg.WARNING)))
        return _padded(lines, style)
    if isinstance(item, Table) and item.is_folded and len(item.rows) > _MOST_FOLDED_ROWS:
        # Paper cannot fold detail away, and pages of it would bury the results.
        note = f"The long table “{item.title}” is not printed. It is in the Excel and CSV exports."
        return paragraph(note, _TONES["note"])
    caption = [gap(8), *_unbroken([*paragraph(item.title, _CAPTION), gap(4)])] if item.title else []
    return caption + (table_strips(item) if isinstance(item, Table) else [_figure(item)])


def _padded(lines: list[Strip], style: TextStyle) -> list[Strip]:
    if not style.fill or not lines:
        return lines
    edge = Strip(8, partial(style.paint_behind, 8))
    return [*_unbroken([edge]), *lines[:-1], *_unbroken(lines[-1:]), edge]


def _figure(drawing: svg.Drawing) -> Strip:
    scale = min(1, svg.WIDTH / drawing.width, 0.85 * HEIGHT / drawing.height)
    width, height = scale * drawing.width, scale * drawing.height

    def paint(painter: QPainter) -> None:
        painter.setFont(QFont())  # or its text takes the weight of the caption
        renderer = QSvgRenderer(QByteArray(drawing.markup.encode()))
        renderer.render(painter, QRectF((svg.WIDTH - width) / 2, 0, width, height))

    return Strip(height, paint)
