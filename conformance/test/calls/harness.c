/* Calls compiled functions with exactly the registers and stack that it is given, and writes back what they return.
   It also lets compiled callers call it, and writes back their registers and stack. It knows no convention. */
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

/* gpr: x0 to x8, or rdi rsi rdx rcx r8 r9 rax. */
struct registers { uint64_t gpr[10]; unsigned char fpr[8][16]; };
struct request { uint32_t function, stack_size, heap_size, x87_count; struct registers registers; };
struct reply { uint32_t call_crashed, self_crashed; struct registers registers; };
struct snapshot { struct registers registers; unsigned char *stack; uint64_t stack_size; } snapshot;

extern void (*const functions[][2])(void);
extern unsigned char calls_log[LOG_SIZE];

/* Loads the registers, calls on the given stack, and stores them again. */
void invoke(struct registers *registers, void *stack, void (*function)(void));
/* Fills the snapshot, and leaves without returning. */
void capture(void);
#ifdef __aarch64__
__asm__(".text\n.globl invoke\ninvoke:\n"
        "stp x29, x30, [sp, #-32]!\n stp x19, x20, [sp, #16]\n"
        "mov x19, x0\n mov x20, sp\n mov sp, x1\n mov x9, x2\n"
        "ldp q0, q1, [x19, #80]\n ldp q2, q3, [x19, #112]\n ldp q4, q5, [x19, #144]\n ldp q6, q7, [x19, #176]\n"
        "ldp x0, x1, [x19]\n ldp x2, x3, [x19, #16]\n ldp x4, x5, [x19, #32]\n ldp x6, x7, [x19, #48]\n"
        "ldr x8, [x19, #64]\n blr x9\n"
        "stp x0, x1, [x19]\n stp q0, q1, [x19, #80]\n stp q2, q3, [x19, #112]\n"
        "mov sp, x20\n ldp x19, x20, [sp, #16]\n ldp x29, x30, [sp], #32\n ret\n"
        ".globl capture\ncapture:\n adrp x9, snapshot\n add x9, x9, :lo12:snapshot\n"
        "stp q0, q1, [x9, #80]\n stp q2, q3, [x9, #112]\n stp q4, q5, [x9, #144]\n stp q6, q7, [x9, #176]\n"
        "stp x0, x1, [x9]\n stp x2, x3, [x9, #16]\n stp x4, x5, [x9, #32]\n stp x6, x7, [x9, #48]\n"
        "mov x10, sp\n str x10, [x9, #208]\n b leave\n");
#else
__asm__(".text\n.globl invoke\ninvoke:\n"
        "push %rbx\n push %rbp\n mov %rdi, %rbx\n mov %rsp, %rbp\n mov %rsi, %rsp\n mov %rdx, %r11\n"
        ".irp n,0,1,2,3,4,5,6,7\n movups 80+16*\\n(%rbx), %xmm\\n\n .endr\n"
        "mov (%rbx), %rdi\n mov 8(%rbx), %rsi\n mov 16(%rbx), %rdx\n mov 24(%rbx), %rcx\n"
        "mov 32(%rbx), %r8\n mov 40(%rbx), %r9\n mov 48(%rbx), %rax\n call *%r11\n"
        "mov %rax, (%rbx)\n mov %rdx, 8(%rbx)\n movups %xmm0, 80(%rbx)\n movups %xmm1, 96(%rbx)\n"
        "mov %rbp, %rsp\n pop %rbp\n pop %rbx\n ret\n"
        ".globl capture\ncapture:\n lea snapshot(%rip), %r11\n"
        ".irp n,0,1,2,3,4,5,6,7\n movups %xmm\\n, 80+16*\\n(%r11)\n .endr\n"
        "mov %rdi, (%r11)\n mov %rsi, 8(%r11)\n mov %rdx, 16(%r11)\n mov %rcx, 24(%r11)\n"
        "mov %r8, 32(%r11)\n mov %r9, 40(%r11)\n lea 8(%rsp), %rax\n mov %rax, 208(%r11)\n jmp leave\n");
#endif

static sigjmp_buf escape;
void leave(void) { siglongjmp(escape, 1); }
static void on_fault(int number) { siglongjmp(escape, number); }

/* Results to take off the x87's stack. They go where xmm0 and xmm1 do. */
static uint32_t x87_count;

static int run(struct registers *registers, void *stack, void (*function)(void)) {
  memset(calls_log, 0, 16);
  if (sigsetjmp(escape, 1)) return 1;
  invoke(registers, stack, function);
#ifndef __aarch64__
  for (uint32_t at = 0; at < x87_count; at++) __asm__ volatile("fstpt %0" : "=m"(registers->fpr[at]));
  __asm__ volatile("fninit");
#endif
  return 0;
}

static void write_log(void) {
  int complaint;
  memcpy(&complaint, calls_log + 4, sizeof complaint);
  fwrite(calls_log, 1, complaint ? LOG_SIZE : 16, stdout);
}

int main(void) {
  static char signal_stack[1 << 16];
  struct sigaction action = { .sa_handler = on_fault, .sa_flags = SA_ONSTACK };
  sigaltstack(&(stack_t){ .ss_sp = signal_stack, .ss_size = sizeof signal_stack }, 0);
  sigaction(SIGSEGV, &action, 0);
  sigaction(SIGBUS, &action, 0);
  sigaction(SIGILL, &action, 0);
  /* The stack grows down from the heap's start, less a megabyte for the arguments. */
  unsigned char *heap = (unsigned char *)HEAP_ADDRESS, *stack = heap - (1 << 20);
  if (mmap(heap - (4 << 20), 8 << 20, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) == MAP_FAILED) return 1;

  struct request request;
  while (fread(&request, sizeof request, 1, stdin) == 1) {
    void (*call)(void) = functions[request.function][0], (*back)(void) = functions[request.function][1];
    /* The compiler's own caller gets its callee in the first argument of every convention. */
    struct registers watched = { .gpr = { (uintptr_t)capture, 0, 0, (uintptr_t)capture } };
    memset(stack - (1 << 14), 0xfd, 1 << 14);
    run(&watched, stack, back);
    snapshot.stack_size = stack + 64 - snapshot.stack;
    fwrite(&snapshot, sizeof snapshot, 1, stdout);
    fwrite(snapshot.stack, 1, snapshot.stack_size, stdout);

    struct registers own = { .gpr = { (uintptr_t)call, 0, 0, (uintptr_t)call } };
    struct reply reply = { .self_crashed = run(&own, stack, back), .registers = request.registers };
    write_log();
    memset(stack - (1 << 14), 0xfd, 1 << 14);
    if (fread(stack, 1, request.stack_size, stdin) != request.stack_size) return 1;
    if (fread(heap, 1, request.heap_size, stdin) != request.heap_size) return 1;
    x87_count = request.x87_count;
    reply.call_crashed = run(&reply.registers, stack, call);
    x87_count = 0;
    write_log();
    fwrite(&reply, sizeof reply, 1, stdout);
    fwrite(heap, 1, request.heap_size, stdout);
  }
  return 0;
}
