// Prints the *answer* in a result, which is what was found: a plan, a model's weights, the rates of
// flows, or a point. The status and the certificate are result_printer.h's.

#ifndef EVENKEEL_CLI_ANSWERS_H_
#define EVENKEEL_CLI_ANSWERS_H_

#include <string>

#include "absl/status/status.h"
#include "evenkeel/v1/result.pb.h"
#include "formats/plan.h"
#include "formats/text/file.h"
#include "problems/kinds.h"

namespace evenkeel::cli {

// A result from a server that has a kind which this program lacks is taken for a plan.
problems::AnswerForm AnswerFormOf(const v1::Result& result);

// Tables that fit a screen, each after an empty line. `plan` is read only where the answer is a
// plan, and then stands in for `result.agents`.
std::string AnswerTables(const v1::Result& result, const formats::Plan& plan);

// The whole answer as the file of --output, with `plan` as above.
absl::Status WriteAnswerCsv(const v1::Result& result, const formats::Plan& plan,
                            const formats::Sink& sink);

}  // namespace evenkeel::cli

#endif  // EVENKEEL_CLI_ANSWERS_H_
