/* One header that gathers those that glibc.ts needs. */
#include <netdb.h>
#include <netinet/ip.h>
#include <pwd.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
