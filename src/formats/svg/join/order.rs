//! What a stroke may not be moved under.
//!
//! A chain is painted where its first stroke was, so the others move down in the order of painting.
//! They may pass thin lines, which changes only the spots where those cross. Anything else stops a
//! stroke whose box it overlaps.

use kurbo::Rect;
use roxmltree::{Document, Node};

use crate::base::limits::Limit;
use crate::base::report::Reason;
use crate::formats::svg::document::name;
use crate::formats::svg::instances::{CONTAINERS, Survey};
use crate::formats::svg::join::group::Group;
use crate::formats::svg::shapes::geometry;
use crate::formats::svg::style::cascade::Cascade;
use crate::formats::svg::style::property::Property;
use crate::formats::svg::usage::Usage;
use crate::topology::pen::Pen;

/// A line is thin if it is no wider than this share of the drawing's side.
const THIN: f64 = 0.01;
/// A stroke is not moved past more obstacles than this, which keeps the search linear.
const MOST_PASSED: usize = 64;
/// Elements that paint something whose box is not known here.
const UNMEASURED: [&str; 4] = ["text", "image", "use", "foreignObject"];

struct Obstacle {
    /// Where it starts in the text.
    place: usize,
    /// In root units. `None` may be anywhere.
    bounds: Option<Rect>,
}

/// In the order of painting.
pub(super) struct Obstacles(Vec<Obstacle>);

impl Obstacles {
    pub(super) fn of<'a, 'input>(
        document: &'a Document<'input>,
        cascade: &Cascade<'a, 'input>,
        survey: &Survey<'a, 'input>,
    ) -> Result<Self, Limit> {
        let mut obstacles = Vec::new();
        for node in document.descendants() {
            if UNMEASURED.contains(&name(node)) && is_in_place(node) {
                obstacles.push(Obstacle {
                    place: node.range().start,
                    bounds: None,
                });
            }
        }
        for (node, usage) in &survey.shapes {
            if is_in_place(*node) && !is_thin_line(*node, usage, cascade, survey.side)? {
                obstacles.push(Obstacle {
                    place: node.range().start,
                    bounds: painted_box(*node, usage),
                });
            }
        }
        obstacles.sort_by_key(|obstacle| obstacle.place);
        Ok(Self(obstacles))
    }

    /// For each stroke of a group, the place in the text that it has to stay after.
    pub(super) fn floors(&self, group: &Group<'_, '_>) -> Vec<usize> {
        let places: Vec<usize> = group
            .members
            .iter()
            .map(|member| member.node.range().start)
            .collect();
        // The group's own wide strokes are among the obstacles, and are none to one another.
        let first = self.0.partition_point(|other| other.place < places[0]);
        let mut later = self.0[first..].iter().peekable();
        let mut passed: Vec<&Obstacle> = Vec::new();
        let mut floors = Vec::with_capacity(group.strokes.len());
        let reach = reach(&group.pen);
        for stroke in &group.strokes {
            while let Some(next) = later.next_if(|next| next.place < places[stroke.member]) {
                if places.binary_search(&next.place).is_err() {
                    passed.push(next);
                }
            }
            if passed.is_empty() {
                floors.push(0);
                continue;
            }
            let own = stroke
                .subpath
                .contour(f64::INFINITY)
                .outline()
                .control_box();
            let own = group
                .placement
                .transform_rect_bbox(own.inflate(reach, reach));
            let stops = |&(count, other): &(usize, &&Obstacle)| {
                count == MOST_PASSED || other.bounds.is_none_or(|bounds| bounds.overlaps(own))
            };
            let stop = passed.iter().rev().enumerate().find(stops);
            floors.push(stop.map_or(0, |(_, other)| other.place));
        }
        floors
    }
}

fn is_in_place(node: Node<'_, '_>) -> bool {
    !node
        .ancestors()
        .any(|ancestor| CONTAINERS.contains(&name(ancestor)))
}

/// Whether the survey's one placement tells where all of a shape's paint goes.
fn is_placed(usage: &Usage) -> bool {
    let is_harmless = matches!(usage.hazard, None | Some(Reason::Dashes | Reason::Followed));
    is_harmless
        && usage.copies == 1.0
        && usage.space == 0
        && !usage.uses_box
        && !usage.pen.has_markers
}

fn is_thin_line<'a, 'input>(
    node: Node<'a, 'input>,
    usage: &Usage,
    cascade: &Cascade<'a, 'input>,
    side: f64,
) -> Result<bool, Limit> {
    let width = 2.0 * usage.pen.half_width * usage.stretch;
    if !usage.pen.is_stroked || !is_placed(usage) || width > THIN * side {
        return Ok(false);
    }
    if name(node) == "line" {
        return Ok(true);
    }
    let style = cascade.lineage(node)?.pop().unwrap_or_default();
    Ok(style.surely_is(Property::Fill, "none") || geometry(node, usage.viewport).has_no_inside())
}

fn painted_box(node: Node<'_, '_>, usage: &Usage) -> Option<Rect> {
    let geometry = geometry(node, usage.viewport);
    if !is_placed(usage) || geometry.flaw.is_some() {
        return None;
    }
    let reach = reach(&usage.pen);
    let own = geometry.bounds().unwrap_or_default().inflate(reach, reach);
    Some(usage.placement.transform_rect_bbox(own))
}

/// How far a stroke's paint may be from its line: at the tip of a miter, or the corner of a square cap.
fn reach(pen: &Pen) -> f64 {
    let limits = pen.miter_limits.iter().copied();
    pen.half_width * limits.fold(std::f64::consts::SQRT_2, f64::max)
}
