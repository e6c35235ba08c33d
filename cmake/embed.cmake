# Writes OUTPUT, a C++ file in which FUNCTION() gives the text of FILES (see runner/base/support/resources.hpp).
# Each is named by its path from BASE. FUNCTION is "folder::name".
set(rows "")
string(REPLACE "|" ";" FILES "${FILES}")
foreach(path IN LISTS FILES)
  file(READ "${path}" text)
  file(RELATIVE_PATH name "${BASE}" "${path}")
  string(APPEND rows "{\"${name}\", R\"resource(${text})resource\"},\n")
endforeach()
string(REGEX MATCH "^(.*)::(.*)$" unused "${FUNCTION}")
file(WRITE "${OUTPUT}" "#include \"base/support/resources.hpp\"
namespace fenceline::${CMAKE_MATCH_1} {
static constexpr Resource all_${CMAKE_MATCH_2}[] = {
${rows}};
Resources ${CMAKE_MATCH_2}() { return all_${CMAKE_MATCH_2}; }
}
")
