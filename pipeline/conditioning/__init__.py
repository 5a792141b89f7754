"""From a record as it was taken to signals that are zero in still water and free of electrical faults."""
