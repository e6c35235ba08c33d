// The ways in which a C test's text can be given more ordering, one at a time.
#pragma once

#include <vector>

#include "checker/search/vocabulary.hpp"
#include "language/syntax/repair_site.hpp"

namespace fenceline::checker {

struct Edit {
  int site = 0;
  Order order = Order::seq_cst;  // the site gets at least this
  int cost = 0;
};

struct EditableTest {
  const Dialect* dialect = nullptr;
  std::string text;               // the user's own, or for a variant, its printed form
  std::vector<int> lines;         // for each line of that, the one that the test gave it
  std::vector<RepairSite> sites;  // with the test's lines
};

EditableTest make_editable(const Test& test);
// Everything that could strengthen the test.
std::vector<Edit> possible_edits(const EditableTest& test);
// One for each site. Edits there add up: acquire and release make acq_rel.
std::vector<Edit> summed(const EditableTest& test, const std::vector<Edit>& edits);
std::string edited_text(const EditableTest& test, const std::vector<Edit>& edits);
// That text as it is read, with the lines of the test. So what is checked is what is saved.
Test edited_test(const EditableTest& test, const std::vector<Edit>& edits);

}  // namespace fenceline::checker
