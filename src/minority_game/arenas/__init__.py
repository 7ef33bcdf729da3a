"""Mixed markets: several kinds of agent, who play round by round."""
