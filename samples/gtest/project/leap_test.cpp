#include <gtest/gtest.h>

static bool is_leap(int year) {
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

TEST(Leap, EveryFourthYear) {
    EXPECT_TRUE(is_leap(2024));
    EXPECT_FALSE(is_leap(2025));
}

TEST(Leap, Centuries) {
    EXPECT_FALSE(is_leap(1900));
    EXPECT_TRUE(is_leap(2000));
}
