//! Finding layout tables that refer to a glyph's points by number, which new outlines do not keep.

use read_fonts::tables::base::{Axis, BaseCoord};
use read_fonts::tables::gdef::CaretValue;
use read_fonts::tables::gpos::{
    AnchorTable, CursivePos, MarkBasePos, MarkLigPos, MarkMarkPos, PositionSubtables,
};
use read_fonts::{FontRef, TableProvider};

/// Offsets can make a small table look endless, so the search stops after this many records.
const MOST_RECORDS: usize = 4_000_000;

/// The tables of a font that refer to point numbers.
pub(super) fn tables_with_point_numbers(font: &FontRef<'_>) -> Vec<&'static str> {
    let found = [
        ("GPOS", in_gpos(font)),
        ("GDEF", in_gdef(font)),
        ("BASE", in_base(font)),
    ];
    found
        .into_iter()
        .filter(|(_, found)| *found == Some(true))
        .map(|(tag, _)| tag)
        .collect()
}

struct Search {
    budget: usize,
    is_found: bool,
}

impl Search {
    /// Counts one record. `None` once there is no need or no budget to go on.
    fn step(&mut self) -> Option<()> {
        self.budget = self.budget.checked_sub(1).filter(|_| !self.is_found)?;
        Some(())
    }

    fn anchors<'a, E>(
        &mut self,
        anchors: impl IntoIterator<Item = Option<Result<AnchorTable<'a>, E>>>,
    ) -> Option<()> {
        self.step()?;
        anchors.into_iter().try_for_each(|anchor| {
            self.is_found |= matches!(anchor, Some(Ok(AnchorTable::Format2(_))));
            self.step()
        })
    }

    fn marks(&mut self, marks: read_fonts::tables::gpos::MarkArray<'_>) -> Option<()> {
        self.anchors(
            marks
                .mark_records()
                .iter()
                .map(|record| Some(record.mark_anchor(marks.offset_data()))),
        )
    }

    fn lookup(&mut self, subtables: PositionSubtables<'_>) -> Option<()> {
        match subtables {
            PositionSubtables::Cursive(tables) => tables.iter().flatten().try_for_each(|table| {
                let CursivePos::Format1(table) = table else {
                    return self.step();
                };
                let (records, data) = (table.entry_exit_record().iter(), table.offset_data());
                self.anchors(
                    records
                        .flat_map(|record| [record.entry_anchor(data), record.exit_anchor(data)]),
                )
            }),
            PositionSubtables::MarkToBase(tables) => {
                tables.iter().flatten().try_for_each(|table| {
                    let MarkBasePos::Format1(table) = table else {
                        return self.step();
                    };
                    let bases = table.base_array().ok()?;
                    self.marks(table.mark_array().ok()?)?;
                    bases
                        .base_records()
                        .iter()
                        .flatten()
                        .try_for_each(|record| {
                            self.anchors(record.base_anchors(bases.offset_data()).iter())
                        })
                })
            }
            PositionSubtables::MarkToMark(tables) => {
                tables.iter().flatten().try_for_each(|table| {
                    let MarkMarkPos::Format1(table) = table else {
                        return self.step();
                    };
                    let bases = table.mark2_array().ok()?;
                    self.marks(table.mark1_array().ok()?)?;
                    bases
                        .mark2_records()
                        .iter()
                        .flatten()
                        .try_for_each(|record| {
                            self.anchors(record.mark2_anchors(bases.offset_data()).iter())
                        })
                })
            }
            PositionSubtables::MarkToLig(tables) => tables.iter().flatten().try_for_each(|table| {
                let MarkLigPos::Format1(table) = table else {
                    return self.step();
                };
                self.marks(table.mark_array().ok()?)?;
                table
                    .ligature_array()
                    .ok()?
                    .ligature_attaches()
                    .iter()
                    .flatten()
                    .try_for_each(|ligature| {
                        self.step()?;
                        ligature
                            .component_records()
                            .iter()
                            .flatten()
                            .try_for_each(|record| {
                                self.anchors(record.ligature_anchors(ligature.offset_data()).iter())
                            })
                    })
            }),
            _ => self.step(),
        }
    }
}

fn in_gpos(font: &FontRef<'_>) -> Option<bool> {
    let mut search = Search {
        budget: MOST_RECORDS,
        is_found: false,
    };
    font.gpos()
        .ok()?
        .lookup_list()
        .ok()?
        .lookups()
        .iter()
        .flatten()
        .filter_map(|lookup| lookup.subtables().ok())
        .try_for_each(|subtables| search.lookup(subtables));
    Some(search.is_found)
}

fn in_gdef(font: &FontRef<'_>) -> Option<bool> {
    let gdef = font.gdef().ok()?;
    let has_carets = gdef
        .lig_caret_list()
        .and_then(Result::ok)
        .is_some_and(|list| {
            list.lig_glyphs().iter().flatten().any(|glyph| {
                glyph
                    .caret_values()
                    .iter()
                    .take(64)
                    .any(|caret| matches!(caret, Ok(CaretValue::Format2(_))))
            })
        });
    Some(
        has_carets
            || gdef
                .attach_list()
                .and_then(Result::ok)
                .is_some_and(|list| list.glyph_count() > 0),
    )
}

fn in_base(font: &FontRef<'_>) -> Option<bool> {
    let base = font.base().ok()?;
    let in_axis = |axis: Axis<'_>| {
        let scripts = axis.base_script_list().ok()?;
        let mut values = scripts.base_script_records().iter().filter_map(|record| {
            record
                .base_script(scripts.offset_data())
                .ok()?
                .base_values()?
                .ok()
        });
        Some(values.any(|values| {
            values
                .base_coords()
                .iter()
                .take(64)
                .any(|coordinate| matches!(coordinate, Ok(BaseCoord::Format2(_))))
        }))
    };
    Some(
        [base.horiz_axis(), base.vert_axis()]
            .into_iter()
            .flatten()
            .flatten()
            .any(|axis| in_axis(axis) == Some(true)),
    )
}
