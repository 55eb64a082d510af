"""Running a job: solving or certifying, writing the certificate, and the `Result` that the checker confirms."""
