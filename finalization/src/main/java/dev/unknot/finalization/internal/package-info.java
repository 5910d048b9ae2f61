/**
 * Finalizers' and destructors' bookkeeping, and the queues and thread that deliver all user code. Not offered to users.
 * This package enters the gate, and runs user code only outside it.
 */
@NullMarked
package dev.unknot.finalization.internal;

import org.jspecify.annotations.NullMarked;
