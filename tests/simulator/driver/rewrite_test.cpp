// What is changed in a preprocessed program, and above all what is not.
#include "simulator/driver/rewrite.hpp"

#include <gtest/gtest.h>

namespace fenceline::simulator {
namespace {

TEST(Rewrite, AFenceKeepsItsLines) {
  EXPECT_EQ(
      with_visible_ordering("__asm__\n# 7 \"a.h\" 3\n__volatile__(\"mf\"\n\"ence\\n\\t\" ::: \"memory\"); x;", false),
      "__atomic_thread_fence(5)\n# 7 \"a.h\" 3\n\n; x;");
  EXPECT_EQ(with_visible_ordering("int n = 1'0; asm(\"dmb ishld\"); _mm_mfence();", true),
            "int n = 1'0; __atomic_thread_fence(2); __atomic_thread_fence(5);");
}

TEST(Rewrite, LeavesTextAndOtherAssemblyAlone) {
  for (const char* source :
       {R"x(puts("asm(\"mfence\")");)x", R"x(R"a(" asm("mfence"))a")x", R"(asm("lock; addl $1, %0" : "+m"(n));)",
        R"(asm("dmb ishst");)", R"(asm("mfence; hlt");)", "void _mm_mfence(void);", R"(my_asm("mfence");)",
        R"(__attribute__((no_sanitize("address"))))", "asm(\"mfence"})
    EXPECT_EQ(with_visible_ordering(source, false), source);
}

}  // namespace
}  // namespace fenceline::simulator
