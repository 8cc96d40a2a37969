//! Finding layout tables that refer to a glyph's points by number, which new outlines do not keep.

use read_fonts::tables::base::{Axis, BaseCoord};
use read_fonts::tables::gdef::{CaretValue, SelectedLigCaretList};
use read_fonts::tables::gpos::{
    AnchorTable, CursivePos, MarkArray, MarkBasePos, MarkLigPos, MarkMarkPos, PositionSubtables,
};
use read_fonts::{FontRef, ReadError, TableProvider};

/// Offsets can make a small table look endless, so the search stops after this many records.
const MOST_RECORDS: usize = 4_000_000;
/// For the same reason, no more of one ligature's carets or one script's baselines are looked at.
const MOST_VALUES: usize = 64;

/// The tables of a font that refer to point numbers.
pub(super) fn tables_with_point_numbers(font: &FontRef<'_>) -> Vec<&'static str> {
    let mut tables = Vec::new();
    for (tag, is_found) in [
        ("GPOS", in_gpos(font)),
        ("GDEF", in_gdef(font)),
        ("BASE", in_base(font)),
    ] {
        if is_found {
            tables.push(tag);
        }
    }
    tables
}

/// A walk over the anchors of GPOS. Its steps give `None` once there is no need or no way to go on.
struct AnchorSearch {
    budget: usize,
    is_found: bool,
}

impl AnchorSearch {
    /// Counts one record.
    fn step(&mut self) -> Option<()> {
        self.budget = self.budget.checked_sub(1)?;
        Some(())
    }

    fn anchors<'a>(
        &mut self,
        anchors: impl IntoIterator<Item = Option<Result<AnchorTable<'a>, ReadError>>>,
    ) -> Option<()> {
        self.step()?;
        for anchor in anchors {
            if let Some(Ok(AnchorTable::Format2(_))) = anchor {
                self.is_found = true;
                return None;
            }
            self.step()?;
        }
        Some(())
    }

    fn marks(&mut self, marks: MarkArray<'_>) -> Option<()> {
        let data = marks.offset_data();
        self.anchors(
            marks
                .mark_records()
                .iter()
                .map(|record| Some(record.mark_anchor(data))),
        )
    }

    fn cursive(&mut self, table: CursivePos<'_>) -> Option<()> {
        let CursivePos::Format1(table) = table else {
            return self.step();
        };
        let data = table.offset_data();
        let records = table.entry_exit_record().iter();
        self.anchors(
            records.flat_map(|record| [record.entry_anchor(data), record.exit_anchor(data)]),
        )
    }

    fn mark_to_base(&mut self, table: MarkBasePos<'_>) -> Option<()> {
        let MarkBasePos::Format1(table) = table else {
            return self.step();
        };
        self.marks(table.mark_array().ok()?)?;
        let bases = table.base_array().ok()?;
        for record in bases.base_records().iter().flatten() {
            self.anchors(record.base_anchors(bases.offset_data()).iter())?;
        }
        Some(())
    }

    fn mark_to_mark(&mut self, table: MarkMarkPos<'_>) -> Option<()> {
        let MarkMarkPos::Format1(table) = table else {
            return self.step();
        };
        self.marks(table.mark1_array().ok()?)?;
        let bases = table.mark2_array().ok()?;
        for record in bases.mark2_records().iter().flatten() {
            self.anchors(record.mark2_anchors(bases.offset_data()).iter())?;
        }
        Some(())
    }

    fn mark_to_ligature(&mut self, table: MarkLigPos<'_>) -> Option<()> {
        let MarkLigPos::Format1(table) = table else {
            return self.step();
        };
        self.marks(table.mark_array().ok()?)?;
        for ligature in table
            .ligature_array()
            .ok()?
            .ligature_attaches()
            .iter()
            .flatten()
        {
            self.step()?;
            for record in ligature.component_records().iter().flatten() {
                self.anchors(record.ligature_anchors(ligature.offset_data()).iter())?;
            }
        }
        Some(())
    }

    fn gpos(&mut self, font: &FontRef<'_>) -> Option<()> {
        for lookup in font
            .gpos()
            .ok()?
            .lookup_list()
            .ok()?
            .lookups()
            .iter()
            .flatten()
        {
            match lookup.subtables() {
                Ok(PositionSubtables::Cursive(tables)) => {
                    for table in tables.iter().flatten() {
                        self.cursive(table)?;
                    }
                }
                Ok(PositionSubtables::MarkToBase(tables)) => {
                    for table in tables.iter().flatten() {
                        self.mark_to_base(table)?;
                    }
                }
                Ok(PositionSubtables::MarkToMark(tables)) => {
                    for table in tables.iter().flatten() {
                        self.mark_to_mark(table)?;
                    }
                }
                Ok(PositionSubtables::MarkToLig(tables)) => {
                    for table in tables.iter().flatten() {
                        self.mark_to_ligature(table)?;
                    }
                }
                _ => self.step()?,
            }
        }
        Some(())
    }
}

fn in_gpos(font: &FontRef<'_>) -> bool {
    let mut search = AnchorSearch {
        budget: MOST_RECORDS,
        is_found: false,
    };
    search.gpos(font);
    search.is_found
}

fn in_gdef(font: &FontRef<'_>) -> bool {
    let Ok(gdef) = font.gdef() else {
        return false;
    };
    matches!(gdef.attach_list(), Some(Ok(list)) if list.glyph_count() > 0)
        || matches!(gdef.lig_caret_list(), Some(Ok(list)) if in_carets(&list))
}

fn in_carets(list: &SelectedLigCaretList<'_>) -> bool {
    list.lig_glyphs().iter().flatten().any(|ligature| {
        let mut carets = ligature.caret_values().iter().take(MOST_VALUES);
        carets.any(|caret| matches!(caret, Ok(CaretValue::Format2(_))))
    })
}

fn in_base(font: &FontRef<'_>) -> bool {
    let Ok(base) = font.base() else {
        return false;
    };
    [base.horiz_axis(), base.vert_axis()]
        .iter()
        .any(|axis| matches!(axis, Some(Ok(axis)) if in_baselines(axis)))
}

fn in_baselines(axis: &Axis<'_>) -> bool {
    let Ok(scripts) = axis.base_script_list() else {
        return false;
    };
    for record in scripts.base_script_records() {
        if let Ok(script) = record.base_script(scripts.offset_data())
            && let Some(Ok(values)) = script.base_values()
        {
            let mut coordinates = values.base_coords().iter().take(MOST_VALUES);
            if coordinates.any(|coordinate| matches!(coordinate, Ok(BaseCoord::Format2(_)))) {
                return true;
            }
        }
    }
    false
}
