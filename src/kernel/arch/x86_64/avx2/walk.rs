//! Walking the automaton through eight streams at once, in assembly.

use crate::kernel::decode_table::{Entries, INDEX_BITS};
use crate::kernel::walk::{Head, KEPT_BITS, KEPT_MASK, Log, NARROW_STREAMS, STEPS_PER_ROUND};

/// The portable walk for eight heads. It needs all 15 registers, and the compiler spills most of
/// the words: with the same loop in Rust, decoding takes 1.6 times as long.
///
/// # Safety
///
/// The CPU has BMI1, BMI2 and MOVBE. `rounds` is 1 to `MAX_ROUNDS`, and at most each head's
/// [`rounds_within`](crate::kernel::rounds::rounds_within).
#[inline(never)]
pub(super) unsafe fn walk(
    entries: &Entries,
    input: &[u8],
    heads: &mut [Head; NARROW_STREAMS],
    rounds: usize,
    logs: &mut [Log; NARROW_STREAMS],
) {
    // Positions become the addresses of bits, which spares a register. Addresses have 57 bits.
    let origin = 8 * input.as_ptr().expose_provenance();
    heads.iter_mut().for_each(|head| head.position += origin);
    // SAFETY: an index has `INDEX_BITS` bits, so it is within `entries`. The caller's bounds on
    // `rounds` keep the loads within `input` and the stores within `logs`. rbx, rbp and the stack
    // pointer are restored.
    unsafe {
        std::arch::asm!(
            // Stream n, from 8 to 15, keeps its word in register rn.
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
    const { assert!(NARROW_STREAMS == 8 && STEPS_PER_ROUND == 5) };
    heads.iter_mut().for_each(|head| head.position -= origin);
}
