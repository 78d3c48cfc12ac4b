/* Text that the library builds up and hands back. */
#ifndef NATIVE_TEXT_H
#define NATIVE_TEXT_H

/* Each is for one thread, and lasts until the next native_begin. */
void native_begin(void);
/* Appends, as printf would. Aborts when there is no more room. */
void native_print(const char *format, ...);
const char *native_text(void);

#endif
