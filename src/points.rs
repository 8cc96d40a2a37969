//! Files of ordered points, such as measurements and pen strokes, and curves fitted to them.
//!
//! ```
//! use bezfit::{CurveFormat, Options, points};
//!
//! let table = points::read(b"time;speed\n0;0,0\n1;0,9\n2;1,6\n3;2,1\n4;2,4\n", &points::Dialect::default())?;
//! let settings = points::Settings::default().with_goal(points::Goal::Segments(1));
//! let fitted = points::fit(&table.points, &Options::default(), &settings)?;
//! assert!(fitted.largest_error < 0.01);
//! assert!(fitted.write(CurveFormat::Json).starts_with(br#"{"version":1"#));
//! # Ok::<(), bezfit::Error>(())
//! ```

pub use crate::formats::points::content::Table;
pub use crate::formats::points::fitted::Fitted;
pub use crate::formats::points::fitting::{fit, fit_strokes};
pub use crate::formats::points::read;
pub use crate::formats::points::settings::{
    DecimalMark, Dialect, Goal, Settings, Split, Stage, Strategy,
};
