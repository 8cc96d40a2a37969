//! Variable glyphs as composites.
//!
//! A component brings its own stored deltas, which need not be those that the glyph would have stored
//! for itself. So each composite is proved anew, as a reader puts it together.

use std::borrow::Borrow;
use std::collections::{BTreeSet, HashMap};

use kurbo::{Point, Vec2};

use crate::base::error::Result;
use crate::formats::font::components::{self};
use crate::formats::font::footprint::{ComponentUse, Footprint};
use crate::formats::font::glyf::{self, Fitting};
use crate::formats::font::glyph::Glyph;
use crate::formats::font::hints::composite::Part;
use crate::formats::font::hints::height::Height;
use crate::formats::font::hints::{Composed, Hints};
use crate::formats::font::variable::face::{Converted, VariableFace};
use crate::formats::font::variable::gvar::Variations;
use crate::formats::font::variable::layers::LayeredGlyph;
use crate::formats::font::variable::packing::Delta;
use crate::formats::font::variable::stored::vector;
use crate::formats::font::variable::thinning::whole;
use crate::geometry::contour::Contour;
use crate::proof::certified::Bound;
use crate::proof::layered::DrawnInLayers;
use crate::proof::measured::{Measured, OnGrid};
use crate::proof::space::Region;
use crate::quadratic::layered::Layered;
use crate::quadratic::spline::{Node, NodeChain};

/// A glyph as a component of another.
struct Component<'a> {
    part: &'a Converted,
    /// The composite's regions, which include the part's.
    regions: &'a [Region],
    offset: Delta,
    /// The delta of the offset in each of those regions.
    deltas: Vec<Delta>,
}

impl Component<'_> {
    /// `store` has the regions of the font's store, in the order in which hints have their deltas.
    fn for_hints(&self, placement: &ComponentUse, store: &[Region]) -> Part {
        // A store may list one region twice.
        let places_among = |own: &[Region]| -> Vec<Option<usize>> {
            let place = |(index, region): (usize, &Region)| {
                let found = own.iter().position(|own| own == region);
                found.filter(|_| !store[..index].contains(region))
            };
            store.iter().enumerate().map(place).collect()
        };
        let layers = places_among(&self.part.regions);
        let mut chains = Vec::new();
        let mut heights = Vec::new();
        for draft in &self.part.drafts {
            let Layered { spline, deltas, .. } = &draft.result;
            let nodes: Vec<Node> = glyf::stored_nodes(spline).copied().collect();
            for (node, index) in nodes.iter().zip((0..spline.nodes.len()).cycle()) {
                let delta =
                    |layer: &Option<usize>| layer.map_or(0.0, |layer| deltas[layer][index].y);
                heights.push(Height::new(node.at.y, layers.iter().map(delta)));
            }
            chains.push(NodeChain {
                nodes,
                is_closed: true,
            });
        }
        let rise = |layer: Option<usize>| layer.map_or(0.0, |layer| self.deltas[layer][1].into());
        Part::new(
            placement,
            chains,
            heights,
            places_among(self.regions).into_iter().map(rise),
        )
    }
}

/// One contour of a component.
struct PlacedContour<'a> {
    component: &'a Component<'a>,
    index: usize,
    default: NodeChain,
}

impl Borrow<NodeChain> for PlacedContour<'_> {
    fn borrow(&self) -> &NodeChain {
        &self.default
    }
}

impl DrawnInLayers for PlacedContour<'_> {
    fn layers(&self) -> Vec<Contour> {
        let Component {
            part,
            regions,
            offset,
            deltas,
        } = self.component;
        let own = part.proofs[self.index].outline().layers();
        let mut layers = vec![own[0].mapped(|point| point + vector(*offset))];
        for (region, &delta) in regions.iter().zip(deltas) {
            layers.push(match layer_of(part, region) {
                Some(layer) => own[layer].mapped(|point| point + vector(delta)),
                None => own[0].mapped(|_| vector(delta).to_point()),
            });
        }
        layers
    }
}

fn layer_of(part: &Converted, region: &Region) -> Option<usize> {
    Some(1 + part.regions.iter().position(|own| own == region)?)
}

/// Makes a composite of each glyph that is proved to be other glyphs, moved, all over the design space.
pub(super) fn compose(
    face: &VariableFace<'_>,
    glyphs: &mut [Glyph],
    mut hints: Option<&mut Hints<'_>>,
) -> Result<()> {
    let exact = components::plan(glyphs);
    follow(face, &exact, glyphs, hints.as_deref_mut())?;
    // Each master was rounded on its own, so the copies of one accent may vary by a unit. The glyphs that
    // are left are matched by the defaults of their sources alone, and the proof decides.
    let loose = face.job.source.for_each_glyph(|index| {
        if glyphs[index].components > 0 {
            return Ok(Vec::new());
        }
        Ok(face
            .cff
            .contours(index, None)?
            .iter()
            .map(Footprint::of_source)
            .collect())
    })?;
    for (glyph, footprints) in glyphs.iter_mut().zip(loose) {
        glyph.footprints = footprints;
    }
    let mut plan = components::plan(glyphs);
    // Composites do not nest.
    for placement in exact.iter().flatten() {
        plan[placement.glyph].clear();
    }
    follow(face, &plan, glyphs, hints)
}

fn follow(
    face: &VariableFace<'_>,
    plan: &[Vec<ComponentUse>],
    glyphs: &mut [Glyph],
    mut hints: Option<&mut Hints<'_>>,
) -> Result<()> {
    let source = face.job.source;
    let used: BTreeSet<usize> = plan
        .iter()
        .flatten()
        .map(|placement| placement.glyph)
        .collect();
    let used: Vec<usize> = used.into_iter().collect();
    // Keeping every glyph's contours would fill the memory, so those of the components are made again.
    let parts = source.for_glyphs(&used, |index| face.converted(index))?;
    let parts: HashMap<usize, Converted> = used.into_iter().zip(parts).collect();
    let planned: Vec<usize> = (0..plan.len())
        .filter(|&index| !plan[index].is_empty())
        .collect();
    let composites = source.for_glyphs(&planned, |index| {
        composite(
            face,
            index,
            &glyphs[index],
            &plan[index],
            &parts,
            hints.as_deref(),
        )
    })?;
    for (index, composite) in planned.into_iter().zip(composites) {
        if let Some((composite, composed)) = composite {
            glyphs[index] = composite;
            if let (Some(hints), Some(composed)) = (hints.as_deref_mut(), composed) {
                hints.adopt(index, composed);
            }
        }
    }
    Ok(())
}

fn composite(
    face: &VariableFace<'_>,
    index: usize,
    simple: &Glyph,
    placements: &[ComponentUse],
    parts: &HashMap<usize, Converted>,
    hints: Option<&Hints<'_>>,
) -> Result<Option<(Glyph, Option<Composed>)>> {
    let mut source = face.source(index)?;
    for placement in placements {
        source.extend_to(&parts[&placement.glyph].regions);
    }
    let mut components = Vec::new();
    for placement in placements {
        match component(&source, placement, &parts[&placement.glyph]) {
            Some(component) => components.push(component),
            None => return Ok(None),
        }
    }
    let places = face.places(&source.regions);
    let mut proofs = Vec::new();
    for (component, placement) in components.iter().zip(placements) {
        for (index, &own) in placement.contours.iter().enumerate() {
            let Layered {
                spline, matching, ..
            } = &component.part.drafts[index].result;
            let default = spline.clone().moved(vector(component.offset));
            proofs.push(
                Measured::over_space(
                    &source.contours[own],
                    PlacedContour {
                        component,
                        index,
                        default,
                    },
                    matching,
                    &places,
                )
                .against(face.job.tolerance),
            );
        }
    }
    if Bound::of(&proofs).is_beyond_tolerance() {
        return Ok(None);
    }
    let mut offsets: Vec<&[Delta]> = components
        .iter()
        .map(|component| &component.deltas[..])
        .collect();
    let mut placements = placements.to_vec();
    let mut composed = None;
    if let Some(hints) = hints {
        let parts = components.iter().zip(&placements);
        let parts: Vec<Part> = parts
            .map(|(component, placement)| component.for_hints(placement, &face.regions))
            .collect();
        let Some(found) = hints.compose(index, &parts)? else {
            return Ok(None);
        };
        offsets = found.ordered(&offsets);
        placements = found.ordered(&placements);
        composed = Some(found);
    }
    let fitting = Fitting {
        rounds_offsets: !face.job.settings.hints,
        base: None,
    };
    let drawn = glyf::simple(&proofs, simple.has_overlap)?;
    let glyph = Glyph {
        bytes: glyf::composite(&drawn, &placements, fitting),
        components: placements.len(),
        variations: Variations::of_offsets(&offsets, &source.regions, &face.metrics.of(index)?)?,
        source: simple.source,
        ..drawn
    };
    Ok(Some((glyph, composed)))
}

/// The part, moved in each region as its first contour has to be. `None` if no delta can say how far.
fn component<'a>(
    source: &'a LayeredGlyph,
    placement: &ComponentUse,
    part: &'a Converted,
) -> Option<Component<'a>> {
    let targets = &source.contours[placement.contours[0]][1..];
    let mut deltas = Vec::new();
    for (region, target) in source.regions.iter().zip(targets) {
        let own = layer_of(part, region)
            .map_or(Point::ZERO, |layer| part.drafts[0].source[layer].start());
        let shift: Vec2 = target.start() - own;
        deltas.push(whole(shift).ok()?);
    }
    Some(Component {
        part,
        regions: &source.regions,
        offset: placement.offset,
        deltas,
    })
}
