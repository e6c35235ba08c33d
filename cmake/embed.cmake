# Writes OUTPUT, a C++ file in which FUNCTION() gives the text of FILES (see runner/support/resources.hpp).
# Each is named by its path from BASE.
set(rows "")
string(REPLACE "|" ";" FILES "${FILES}")
foreach(path IN LISTS FILES)
  file(READ "${path}" text)
  file(RELATIVE_PATH name "${BASE}" "${path}")
  string(APPEND rows "{\"${name}\", R\"resource(${text})resource\"},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"support/resources.hpp\"
namespace fenceline {
static constexpr Resource files[] = {
${rows}};
Resources ${FUNCTION}() { return files; }
}
")
