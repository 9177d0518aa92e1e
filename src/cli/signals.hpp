#pragma once

namespace anisotet {

/// From now on Ctrl-C and SIGTERM only ask the work to stop. A second one ends the program, and so
/// does the first if nothing heeds it in time, as in a call that blocks.
void catch_stop_signals();

/// The signal that has asked the work to stop, or zero. The caller must then stop it.
int take_stop_signal();

/// Says that the work has stopped, if it `speaks`, and ends the program by the signal. That tells a
/// shell to stop its script too.
void end_by_signal(int signal, bool speaks);

}  // namespace anisotet
