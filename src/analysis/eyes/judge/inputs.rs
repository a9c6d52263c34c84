//! What differs per eye and is no uniform, so that no split can fix it.

use super::Judge;
use crate::analysis::eyes::facts::Site;
use crate::analysis::eyes::names::Meaning;
use crate::analysis::eyes::value::{LeafId, Way};

pub struct Incurable {
    /// The attribute that holds a camera. `None` is `gl_FragCoord`, used to tell the eyes apart.
    pub attribute: Option<String>,
    pub site: Site,
}

impl Judge<'_, '_> {
    pub(super) fn incurable(&self) -> Vec<Incurable> {
        let mut halves = self.facts.halves_of_target.values().copied().collect::<Vec<_>>();
        if halves.is_empty() && !self.facts.has_rows_of_target {
            halves.extend(self.facts.columns_of_target);
        }
        let halves = halves.into_iter().map(|site| Incurable { attribute: None, site });
        let camera = self.camera_attribute().and_then(|id| {
            let leaf = &self.facts.leaves[id];
            Some(Incurable { attribute: Some(leaf.variable.to_owned()), site: leaf.attribute? })
        });
        camera.into_iter().chain(halves).collect()
    }

    fn camera_attribute(&self) -> Option<LeafId> {
        let leaves = &self.facts.leaves;
        // `attribute vec3 cameraPosition;`
        let mut attributes = leaves.iter().filter(|(_, leaf)| leaf.attribute.is_some());
        if let Some((id, _)) = attributes.find(|(_, leaf)| matches!(leaf.meaning, Meaning::Camera(_))) {
            return Some(id);
        }
        // `gl_Position = m * position;`
        let by_hand = || self.facts.positions_by_hand.iter().map(|(position, _)| position);
        let mut rows: Vec<LeafId> = by_hand().flat_map(|position| position.leaves(Way::Row)).collect();
        // `gl_Position = projection * m * position;`
        if self.has_bare_projection() {
            let operands =
                self.facts.operands.keys().filter(|&&(matrix, way, _)| way == Way::Row && self.role(matrix).is_some());
            rows.extend(operands.map(|key| key.2));
        }
        rows.retain(|&row| leaves[row].attribute.is_some() && !leaves[row].name.is_position());
        rows.sort_unstable();
        rows.dedup();
        if self.facts.leaves.vectors(&rows) >= 3 {
            return rows.into_iter().max_by_key(|&row| leaves[row].vectors());
        }
        // `gl_Position = clipPosition;`, which the host projected.
        let is_projected = |&id: &LeafId| leaves[id].width() == 4 && leaves[id].name.is_on_screen();
        by_hand().flat_map(|position| position.leaves(Way::Attribute)).find(is_projected)
    }
}
