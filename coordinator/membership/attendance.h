// The name by which status/certifier.h knows MemberSessions.

#ifndef EVENKEEL_COORDINATOR_MEMBERSHIP_ATTENDANCE_H_
#define EVENKEEL_COORDINATOR_MEMBERSHIP_ATTENDANCE_H_

#include "coordinator/sessions/member_sessions.h"
#include "runtime/machine/machine.h"

namespace evenkeel::coordinator {

using Attendance = MemberSessions;

}  // namespace evenkeel::coordinator

#endif  // EVENKEEL_COORDINATOR_MEMBERSHIP_ATTENDANCE_H_
