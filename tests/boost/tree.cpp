// A Boost.Test module that reads its test tree from stdin, and prints each case's verdict.
// A line is `PATH passes|fails|disabled DEPENDENCY...`, where a path is `suite` or `suite/case`
// and has been defined before it is named.
#define BOOST_TEST_DYN_LINK
#include <boost/test/results_collector.hpp>
#include <boost/test/unit_test.hpp>

#include <iostream>
#include <map>
#include <sstream>

using namespace boost::unit_test;

static std::map<std::string, test_unit *> units;

static const char *verdict(const test_unit &unit) {
    const test_results &results = results_collector.results(unit.p_id);
    if (results.p_assertions_failed > 0)
        return "failed";
    if (results.p_assertions_passed > 0)
        return "passed";
    return unit.is_enabled() ? "skipped" : "off";
}

static struct : test_observer {
    void test_finish() override {
        for (const auto &entry : units)
            if (entry.second->p_type == TUT_CASE)
                std::cout << entry.first << ' ' << verdict(*entry.second) << '\n';
    }
} printer;

static test_unit *add_unit(const std::string &path, bool passes) {
    size_t slash = path.find('/');
    if (slash == std::string::npos) {
        test_suite *suite = BOOST_TEST_SUITE(path);
        framework::master_test_suite().add(suite);
        return suite;
    }
    test_case *test =
        make_test_case([passes] { BOOST_CHECK(passes); }, path.substr(slash + 1), __FILE__, 0);
    static_cast<test_suite *>(units.at(path.substr(0, slash)))->add(test);
    return test;
}

static bool read_tree() {
    for (std::string line; std::getline(std::cin, line);) {
        std::istringstream words(line);
        std::string path, behaviour;
        words >> path >> behaviour;
        test_unit *unit = units[path] = add_unit(path, behaviour != "fails");
        if (behaviour == "disabled")
            unit->p_default_status.value = test_unit::RS_DISABLED;
        for (std::string dependency; words >> dependency;)
            unit->depends_on(units.at(dependency));
    }
    framework::register_observer(printer);
    return true;
}

int main(int argc, char **argv) {
    return unit_test_main(read_tree, argc, argv);
}
