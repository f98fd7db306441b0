//! How the indices of one side of a matrix are laid out, and so which of them are neighbours.

/// The most directions that a side has.
pub(super) const DIRECTIONS: usize = 3;

/// A side's indices as a box with the first direction fastest. A direction that the side lacks has extent 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Extents(pub [usize; DIRECTIONS]);

impl From<usize> for Extents {
    fn from(len: usize) -> Self {
        Self([len, 1, 1])
    }
}

/// One direction of the box.
#[derive(Clone, Copy)]
pub(super) struct Direction {
    pub extent: usize,
    pub stride: usize,
}

impl Direction {
    fn place(self, index: usize) -> usize {
        index / self.stride % self.extent
    }

    /// `index`, moved to `place` along this direction.
    fn moved(self, index: usize, place: usize) -> usize {
        index - self.place(index) * self.stride + place * self.stride
    }

    /// The indices `distance` before and after `index`, wrapped round the edges.
    pub fn either_side(self, index: usize, distance: usize) -> [usize; 2] {
        [distance * (self.extent - 1), distance].map(|step| self.moved(index, (self.place(index) + step) % self.extent))
    }

    /// The indices up to `distance` from `index`, without wrapping.
    pub fn within(self, index: usize, distance: usize) -> impl Iterator<Item = usize> {
        let place = self.place(index);
        let places = place.saturating_sub(distance)..self.extent.min(place + distance + 1);
        places.map(move |place| self.moved(index, place))
    }
}

impl Extents {
    /// The directions that the side has, which include the first.
    pub(super) fn directions(self) -> impl Iterator<Item = Direction> + Clone {
        let present = (0..DIRECTIONS).filter(move |k| *k == 0 || self.0[*k] > 1);
        present.map(move |k| Direction { extent: self.0[k], stride: self.0[..k].iter().product() })
    }
}
