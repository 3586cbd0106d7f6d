//! One part, clamped on one machine.

use recontour_adaption::part::Part;
use recontour_geometry::axes::Rotary;
use recontour_geometry::frames::{MachineFrame, Transform, WorkpieceFrame};
use recontour_machine::scene::POINT_SPACING_MM;
use recontour_machine::{Machine, Placement, Scene, SetupSheet};

pub struct Setup {
    pub machine: Machine,
    pub part: Part,
    pub placement: Placement,
}

impl Setup {
    pub fn new(machine: Machine, part: Part) -> Self {
        let centred = || machine.table.centre_parts_at_mm.map(|height_mm| part.centred(height_mm));
        let placement = part.file().placement.or_else(centred).unwrap_or_default();
        Self { machine, part, placement }
    }

    pub fn sheet(&self) -> SetupSheet<'_> {
        let file = self.part.file();
        SetupSheet {
            machine: &self.machine,
            cutter: &file.tool,
            placement: self.placement,
            fixture: &file.fixture,
            serial: file.serial.as_deref(),
            feed_mm_min: file.cutting.feed_mm_min,
            max_left_mm: file.cutting.max_left(),
            max_scallop_mm: file.cutting.max_scallop(),
        }
    }

    pub fn machine_to_workpiece(&self, rotary: Rotary) -> Transform<MachineFrame, WorkpieceFrame> {
        self.sheet().machine_to_workpiece(rotary)
    }

    /// Builds the collision scene with the nominal blade, for the programs that run before the blade is measured.
    pub fn nominal_scene(&self) -> Scene {
        Scene::of_blade(self.sheet(), self.part.solid().mesh.sampled(0.5 * POINT_SPACING_MM))
    }
}
