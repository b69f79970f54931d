//! The decoder's inner loop: steps the automaton through eight streams at once.
//!
//! A step is a chain of nine cycles (index, load, mask, add, shift), so one stream leaves the CPU
//! mostly idle, and interleaved streams fill it. The walk only logs the entries that it meets:
//! with no output pointers to keep, eight streams fit in registers. docs/benchmarks.md lists the
//! loops that lost to this one.

use byteorder::{BigEndian, ByteOrder};

use super::Cpu;
use super::decode_table::{Entries, INDEX_BITS, MAX_WIDTH, MIN_BRANCH_WIDTH};
use super::pack::{LOG_LEN, Log};

/// The most streams that are walked at once.
pub(crate) const LANES: usize = 8;
/// The same with AVX-512.
pub(crate) const WIDE_LANES: usize = 32;

/// A round is one refill and the steps that its bits are sure to last for.
pub(super) const STEPS_PER_ROUND: usize = 5;
pub(super) const MAX_ROUND_BITS: usize = STEPS_PER_ROUND * MAX_WIDTH as usize;
/// The rounds that a log holds.
pub(super) const MAX_ROUNDS: usize = LOG_LEN / STEPS_PER_ROUND;

/// The top bits of a word, which a refill keeps; the rest of the index is read again.
pub(super) const KEPT_BITS: u32 = INDEX_BITS - MIN_BRANCH_WIDTH;
pub(super) const KEPT_MASK: u64 = !0 << (64 - KEPT_BITS);

// A refill puts a marker in the lowest bit, to count the round's shifts. It must stay below the
// kept bits, and out of the index until the last look-up is done.
const _: () = assert!(KEPT_BITS as usize + MAX_ROUND_BITS < 64);
const _: () = assert!(((INDEX_BITS - MAX_WIDTH) as usize) + MAX_ROUND_BITS < 64);

/// The automaton's place in a stream.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Head {
    /// Only the top [`KEPT_BITS`] count.
    pub word: u64,
    /// The bit of the input that follows the kept ones.
    pub position: usize,
}

impl Head {
    /// How many rounds load only from `input`, whatever the entries hold: a round moves a head on
    /// by the trailing zeros of a word, which are at most 64.
    pub fn rounds_within(self, input: &[u8]) -> usize {
        input.len().saturating_sub(self.position / 8) / 8
    }
}

/// The heads that walk together.
pub(super) struct Heads {
    /// Spare places repeat the first head, which takes less time than a narrower loop would save.
    heads: [Head; LANES],
    len: usize,
}

impl Heads {
    /// Takes the first [`LANES`] of at least one head.
    pub fn new(given: impl Iterator<Item = Head>) -> Self {
        let mut heads = [Head::default(); LANES];
        let len = heads.iter_mut().zip(given).map(|(place, head)| *place = head).count();
        let first = heads[0];
        heads[len..].fill(first);
        Self { heads, len }
    }

    pub fn iter(&self) -> impl Iterator<Item = Head> {
        self.heads.into_iter().take(self.len)
    }

    /// Runs 1 to [`MAX_ROUNDS`] rounds, within each head's [`Head::rounds_within`], and logs the
    /// entries that each head meets.
    #[inline]
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub fn walk(
        &mut self,
        cpu: Cpu,
        entries: &Entries,
        input: &[u8],
        rounds: usize,
        logs: &mut [Log; LANES],
    ) {
        assert!((1..=MAX_ROUNDS).contains(&rounds));
        assert!(self.heads.iter().all(|head| rounds <= head.rounds_within(input)));
        #[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
        if cpu.has_avx2() {
            // SAFETY: `Cpu::detect` found the instructions, and the assertions are the rest of
            // what this function asks for.
            return unsafe { walk_with_bmi2(entries, input, &mut self.heads, rounds, logs) };
        }
        // Four at a time fit the registers of any 64-bit CPU.
        let groups = self.heads.as_chunks_mut::<4>().0.iter_mut().zip(logs.as_chunks_mut().0);
        for (heads, logs) in groups.take(self.len.div_ceil(4)) {
            walk_portably(entries, input, heads, rounds, logs);
        }
    }
}

#[inline(always)]
pub(super) fn index_of(word: u64) -> usize {
    (word >> (64 - INDEX_BITS)) as usize
}

/// The kept bits of `word`, then the top bits of `coming`, then the marker.
#[inline(always)]
pub(super) fn refill(word: u64, coming: u64) -> u64 {
    word & KEPT_MASK | coming >> KEPT_BITS | 1
}

fn walk_portably<const WIDTH: usize>(
    entries: &Entries,
    input: &[u8],
    heads: &mut [Head; WIDTH],
    rounds: usize,
    logs: &mut [Log; WIDTH],
) {
    let mut walking = *heads;
    for round in 0..rounds.min(MAX_ROUNDS) {
        for Head { word, position } in &mut walking {
            *word = refill(*word, BigEndian::read_u64(&input[*position / 8..]) << (*position % 8));
        }
        for step in 0..STEPS_PER_ROUND {
            for (head, log) in walking.iter_mut().zip(&mut *logs) {
                let entry = entries[index_of(head.word)];
                log.0[round * STEPS_PER_ROUND + step] = entry.to_le_bytes();
                head.word = entry.advance(head.word);
            }
        }
        for head in &mut walking {
            head.position += head.word.trailing_zeros() as usize;
        }
    }
    *heads = walking;
}

/// [`walk_portably`] for eight heads. It needs all 15 registers, and the compiler spills most of
/// the words: with the same loop in Rust, decoding takes 1.6 times as long.
///
/// # Safety
///
/// The CPU has BMI1, BMI2 and MOVBE. `rounds` is 1 to [`MAX_ROUNDS`], and at most each head's
/// [`Head::rounds_within`].
#[cfg(all(target_arch = "x86_64", target_pointer_width = "64"))]
#[inline(never)]
unsafe fn walk_with_bmi2(
    entries: &Entries,
    input: &[u8],
    heads: &mut [Head; LANES],
    rounds: usize,
    logs: &mut [Log; LANES],
) {
    // Positions become the addresses of bits, which spares a register. Addresses have 57 bits.
    let origin = 8 * input.as_ptr().expose_provenance();
    heads.iter_mut().for_each(|head| head.position += origin);
    // SAFETY: an index has `INDEX_BITS` bits, so it is within `entries`. The caller's bounds on
    // `rounds` keep the loads within `input` and the stores within `logs`. rbx, rbp and the stack
    // pointer are restored.
    unsafe {
        std::arch::asm!(
            // Lane n, from 8 to 15, keeps its word in register rn.
            "push rbx",
            "push rbp",
            "push rcx",
            "mov rbx, {kept_mask}",
            "push rbx",
            "mov rbx, {below_index}",
            "mov ebp, {index_shift}",
            ".irp n, 8, 9, 10, 11, 12, 13, 14, 15",
            r"  mov r\n, [rdx + {head} * (\n - 8)]",
            r"  and r\n, [rsp]",
            r"  or r\n, 1",
            ".endr",
            ".p2align 5",
            "2:",
            ".irp n, 8, 9, 10, 11, 12, 13, 14, 15",
            r"  tzcnt rax, r\n",
            r"  add rax, [rdx + {head} * (\n - 8) + 8]",
            r"  mov [rdx + {head} * (\n - 8) + 8], rax",
            r"  mov rcx, rax",
            r"  shr rcx, 3",
            r"  movbe rcx, [rcx]",
            r"  and eax, 7",
            r"  and r\n, [rsp]",
            r"  or r\n, 1",
            r"  shlx rcx, rcx, rax",
            r"  shr rcx, {kept_bits}",
            r"  or r\n, rcx",
            ".endr",
            ".irp step, 0, 1, 2, 3, 4",
            ".irp n, 8, 9, 10, 11, 12, 13, 14, 15",
            r"  shrx rax, r\n, rbp",
            r"  mov rax, [rdi + 8 * rax]",
            r"  mov [rsi + {log} * (\n - 8) + 8 * \step], rax",
            r"  andn rcx, rbx, rax",
            r"  add r\n, rcx",
            r"  shlx r\n, r\n, rax",
            ".endr",
            ".endr",
            "add rsi, 8 * 5",
            "dec qword ptr [rsp + 8]",
            "jnz 2b",
            ".irp n, 8, 9, 10, 11, 12, 13, 14, 15",
            r"  mov [rdx + {head} * (\n - 8)], r\n",
            r"  tzcnt rax, r\n",
            r"  add [rdx + {head} * (\n - 8) + 8], rax",
            ".endr",
            "add rsp, 16",
            "pop rbp",
            "pop rbx",
            kept_bits = const KEPT_BITS,
            kept_mask = const KEPT_MASK,
            below_index = const u64::MAX >> INDEX_BITS,
            index_shift = const 64 - INDEX_BITS,
            head = const size_of::<Head>(),
            log = const size_of::<Log>(),
            in("rdi") entries.as_ptr(),
            in("rdx") heads.as_mut_ptr(),
            inout("rsi") logs.as_mut_ptr() => _,
            inout("rcx") rounds => _,
            out("rax") _, out("r8") _, out("r9") _, out("r10") _, out("r11") _,
            out("r12") _, out("r13") _, out("r14") _, out("r15") _,
        );
    }
    const { assert!(LANES == 8 && STEPS_PER_ROUND == 5) };
    heads.iter_mut().for_each(|head| head.position -= origin);
}
