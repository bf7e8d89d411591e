//! To and from tilted planes.
//!
//! A [`Surface`] and the sun give each row a [`View`], which holds all the geometry. A [`Sky`] then
//! turns a view and the horizontal components into the light on the plane.

mod cells;
mod inverse;
mod mount;
mod sky;
mod terrain;
mod transpose;
mod view;

pub use cells::Cells;
pub use inverse::Inverse;
pub use mount::Mount;
pub use sky::Sky;
pub use transpose::{POA, on_plane, transpose};
pub use view::{Surface, View};
