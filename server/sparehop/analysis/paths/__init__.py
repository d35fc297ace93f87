"""The ways that packets take, beside the best that a failure leaves."""
