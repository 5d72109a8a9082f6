"""Statistics of one region: pooled ratios, discordancy, heterogeneity and the choice of distribution."""
