"""The linear model behind the score and the adjusted means, under every strategy."""
