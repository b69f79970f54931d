//! Decoding a prefix code from six streams at once, in assembly.

use std::mem::offset_of;

use crate::kernel::decode_table::Entry;
use crate::kernel::prefix::{Entries, Heads, PREFIX_STREAMS, STEPS_PER_ROUND, Stages, WIDTH};

/// One step of the stream whose word and output pointer are in these registers.
#[rustfmt::skip]
macro_rules! step {
    ($word:literal, $end:literal) => {
        concat!(
            "mov rax, ", $word, "\n",
            "shr rax, {index_shift}\n",
            "mov rcx, [rdi + 8 * rax]\n",
            "shlx ", $word, ", ", $word, ", rcx\n",
            "mov ecx, [rdi + 8 * rax + {bytes_at}]\n",
            "movzx eax, byte ptr [rdi + 8 * rax + {count_at}]\n",
            "mov [", $end, "], ecx\n",
            "add ", $end, ", rax",
        )
    };
}

/// The portable loop for all six streams. It needs all 15 registers, and the compiler spills most of
/// the words. On an AMD EPYC (Zen 5) at this tier, decompressing 39 real files with one tree and no
/// model takes 1.3 times as long with this loop in Rust, and 1.5 times with the portable one (the
/// least of 500 interleaved runs of each file, summed).
///
/// # Safety
///
/// The CPU has BMI1, BMI2 and MOVBE, and [`Heads::can_run`] holds.
pub(super) unsafe fn step_prefix(
    entries: &Entries,
    input: &[u8],
    heads: &mut Heads,
    mut rounds: usize,
    stages: &mut Stages,
) -> usize {
    // Offsets become addresses, of bits and of bytes, which spares two registers. Addresses have 57 bits.
    let (origin, stage) =
        (8 * input.as_ptr().expose_provenance(), stages.as_mut_ptr().expose_provenance());
    heads.positions.iter_mut().for_each(|position| *position += origin);
    heads.ends.iter_mut().for_each(|end| *end += stage);
    // SAFETY: an index has `WIDTH` bits, so it is within `entries`. `can_run` keeps the loads within
    // `input` and the stores within `stages`. rbx, rbp and the stack pointer are restored.
    unsafe {
        std::arch::asm!(
            // Stream n, from 8 to 13, keeps its word in register rn and its position on the stack.
            "push rbx",
            "push rbp",
            "push rax",
            "push rcx",
            ".irp n, 13, 12, 11, 10, 9, 8",
            r"  push [rax + {positions} + 8 * (\n - 8)]",
            ".endr",
            "mov r14, [rax + {ends} + 0]",
            "mov r15, [rax + {ends} + 8]",
            "mov rbx, [rax + {ends} + 16]",
            "mov rbp, [rax + {ends} + 24]",
            "mov rsi, [rax + {ends} + 32]",
            "mov rdx, [rax + {ends} + 40]",
            ".p2align 5",
            "2:",
            ".irp n, 8, 9, 10, 11, 12, 13",
            r"  mov rax, [rsp + 8 * (\n - 8)]",
            r"  mov ecx, eax",
            r"  shr rax, 3",
            r"  and ecx, 7",
            r"  movbe r\n, [rax]",
            r"  shlx r\n, r\n, rcx",
            r"  or r\n, 1",
            ".endr",
            ".rept {steps}",
            step!("r8", "r14"),
            step!("r9", "r15"),
            step!("r10", "rbx"),
            step!("r11", "rbp"),
            step!("r12", "rsi"),
            step!("r13", "rdx"),
            ".endr",
            "xor ecx, ecx",
            ".irp n, 8, 9, 10, 11, 12, 13",
            r"  tzcnt rax, r\n",
            r"  add [rsp + 8 * (\n - 8)], rax",
            r"  or rcx, r\n",
            ".endr",
            "dec qword ptr [rsp + 48]",
            "jz 3f",
            "test cl, 1",
            "jz 2b",
            "3:",
            "mov rax, [rsp + 56]",
            ".irp n, 8, 9, 10, 11, 12, 13",
            r"  pop rcx",
            r"  mov [rax + {positions} + 8 * (\n - 8)], rcx",
            r"  mov [rax + {words} + 8 * (\n - 8)], r\n",
            ".endr",
            "mov [rax + {ends} + 0], r14",
            "mov [rax + {ends} + 8], r15",
            "mov [rax + {ends} + 16], rbx",
            "mov [rax + {ends} + 24], rbp",
            "mov [rax + {ends} + 32], rsi",
            "mov [rax + {ends} + 40], rdx",
            "pop rcx",
            "pop rax",
            "pop rbp",
            "pop rbx",
            steps = const STEPS_PER_ROUND,
            index_shift = const 64 - WIDTH,
            bytes_at = const Entry::BYTES_AT,
            count_at = const Entry::COUNT_AT,
            positions = const offset_of!(Heads, positions),
            ends = const offset_of!(Heads, ends),
            words = const offset_of!(Heads, words),
            in("rdi") entries.as_ptr(),
            in("rax") &raw mut *heads,
            inout("rcx") rounds,
            out("rdx") _, out("rsi") _, out("r8") _, out("r9") _, out("r10") _, out("r11") _,
            out("r12") _, out("r13") _, out("r14") _, out("r15") _,
        );
    }
    const { assert!(PREFIX_STREAMS == 6) };
    heads.positions.iter_mut().for_each(|position| *position -= origin);
    heads.ends.iter_mut().for_each(|end| *end -= stage);
    rounds
}
