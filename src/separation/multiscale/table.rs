//! The inputs of the networks for a whole series, as their trainer takes them.

use super::daylight::{Alignment, Daylight, Version};
use super::inputs::Inputs;
use crate::error::Result;
use crate::series::{Block, Conventions, Series};
use crate::task::Task;

#[derive(Default)]
pub struct InputTable {
    pub names: Vec<String>,
    /// The rows of the series that have inputs.
    pub rows: Vec<isize>,
    /// The inputs of each of those in turn.
    pub cells: Vec<f32>,
}

impl InputTable {
    pub fn of(
        series: &Series,
        version: Version,
        alignment: Alignment,
        task: &Task,
    ) -> Result<InputTable> {
        let of_block = |block: &Block, ()| {
            let daylight = Daylight::of(block, version, alignment);
            let (mut inputs, mut cells) = (Inputs::new(&daylight), Vec::new());
            for run in daylight.runs() {
                let columns = inputs.of(run.clone());
                for place in 0..run.len() {
                    cells.extend(columns.iter().map(|column| column[place]));
                }
            }
            let own = daylight.rows[daylight.own.clone()].iter();
            let rows = own.map(|row| (block.first_row + row) as isize).collect();
            InputTable { names: inputs.names(), rows, cells }
        };
        let mut table = InputTable::default();
        for part in series.map_blocks(Conventions::USUAL, alignment.reach(), (), task, of_block)? {
            table.names = part.names;
            table.rows.extend(part.rows);
            table.cells.extend(part.cells);
        }
        Ok(table)
    }
}
