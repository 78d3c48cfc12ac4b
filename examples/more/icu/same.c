// What main.ts does, in C.
#include <stdio.h>
#include <unicode/ubrk.h>
#include <unicode/ustring.h>

static void print(const char *before, const UChar *text, int length) {
  char bytes[256];
  UErrorCode status = U_ZERO_ERROR;
  printf("%s%s", before, u_strToUTF8(bytes, sizeof bytes, NULL, text, length, &status));
}

int main(void) {
  UChar room[64];
  UErrorCode status = U_ZERO_ERROR;
  print("", room, u_strToUpper(room, 64, u"Straße in İzmir 𐐨", -1, "de", &status));
  print("\n", room, u_strToLower(room, 64, u"ISPARTA", -1, "tr", &status));

  const UChar *text = u"Don't panic: ภาษาไทยง่าย";
  UBreakIterator *words = ubrk_open(UBRK_WORD, "th", text, -1, &status);
  for (int start = 0, end; (end = ubrk_next(words)) != UBRK_DONE; start = end) {
    if (ubrk_getRuleStatus(words) != UBRK_WORD_NONE) print(start ? "|" : "\n", text + start, end - start);
  }
  ubrk_close(words);

  u_strToUpper(room, 4, u"Straße", -1, "de", &status);
  printf("\nError: u_strToUpper failed with %d: %s\n", status, u_errorName(status));
}
