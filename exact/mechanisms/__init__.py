"""The paper's mechanisms, one in each file. Each maps an instance of its class to a lottery."""
