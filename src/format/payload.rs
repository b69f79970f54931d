//! The room that a payload is written to.

/// Writing past the room is no error: it only marks the payload as too long.
pub struct Payload<'a> {
    room: &'a mut [u8],
    len: usize,
}

impl<'a> Payload<'a> {
    pub fn new(room: &'a mut [u8]) -> Self {
        Self { room, len: 0 }
    }

    pub fn append(&mut self, bytes: &[u8]) {
        let start = self.len;
        self.len += bytes.len();
        if let Some(room) = self.room.get_mut(start..self.len) {
            room.copy_from_slice(bytes);
        }
    }

    /// The bytes appended so far, whether or not they fitted.
    pub fn len(&self) -> usize {
        self.len
    }
}
