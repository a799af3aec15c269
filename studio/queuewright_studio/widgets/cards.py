"""The style sheet of pages that are made of cards."""

from queuewright_studio.widgets.theme import Theme


def style_sheet(colours: Theme) -> str:
    """Return what such a page adds to the application's style."""
    return f"""
        QFrame#card, QTableView, QTreeView {{
            background: {colours.surface}; border: 1px solid {colours.grid}; border-radius: 6px;
        }}
        QTabWidget::pane {{ border: 0; margin-top: 6px; }}
        QTreeView {{ outline: 0; }}
        QTreeView::item {{ padding: 3px 6px; }}
        QTreeView::item:selected {{ background: {colours.selection}; color: {colours.text}; }}
        QTreeView::indicator:unchecked {{
            width: 12px; height: 12px; border: 1px solid {colours.muted}; border-radius: 2px;
        }}
        QHeaderView::section:vertical {{ border: 0; padding: 0 6px; }}
        QLabel#readout {{
            background: {colours.surface}; border: 1px solid {colours.border};
            border-radius: 4px; padding: 4px 6px;
        }}
        QLabel#file {{ font-size: 13pt; font-weight: 600; }}
    """
