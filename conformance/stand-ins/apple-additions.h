/* What macOS's headers declare and glibc's do not, for C that is built over the stand-in libSystem. */
void *pthread_get_stackaddr_np(unsigned long thread);
__SIZE_TYPE__ pthread_get_stacksize_np(unsigned long thread);
