// A variant as a page runs it. app/web/browser/site/types.d.ts gives its shape.
#pragma once

#include "experiment/browser/offer.hpp"
#include "record/file/json_codec.hpp"

namespace fenceline::experiment {

record::Json variant_plan(const OfferedVariant& variant, bool with_pauses);
int module_memory_pages();

}  // namespace fenceline::experiment
