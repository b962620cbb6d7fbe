//! Recursions of any walk, whether or not it has a gauge.

use super::gauge::Gauge;
use super::window::recurse;

/// The state of a walk that may go to any depth.
pub trait Descend: Sized {
    /// Its gauge, if it calls the functions of a block.
    #[inline(always)]
    fn gauge(&mut self) -> Option<&mut Gauge> {
        None
    }

    /// Runs one level of the walk, on a new segment if this one is full.
    #[inline(always)]
    fn descend<R>(&mut self, level: impl FnOnce(&mut Self) -> R) -> R {
        match self.gauge() {
            None => recurse(|| level(self)),
            Some(gauge) if gauge.is_low() => self.on_new_segment(level),
            Some(_) => level(self),
        }
    }

    /// Runs one level of the walk on a new segment, which the gauge then tells of.
    #[cold]
    #[inline(never)]
    fn on_new_segment<R>(&mut self, level: impl FnOnce(&mut Self) -> R) -> R {
        let Some(&mut outer) = self.gauge() else {
            return recurse(|| level(self));
        };
        let result = outer.on_new_segment(|inner| {
            if let Some(gauge) = self.gauge() {
                *gauge = inner;
            }
            level(self)
        });
        if let Some(gauge) = self.gauge() {
            *gauge = outer.eased();
        }
        result
    }
}
