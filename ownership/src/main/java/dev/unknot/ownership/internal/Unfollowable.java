package dev.unknot.ownership.internal;

/** Ends the analysis of one method. The message is for the user. */
final class Unfollowable extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Unfollowable(String message) {
        super(message);
    }
}
