"""Plant history: from historian exports to damage, with an account of every hour. Moments are in h since 1970."""
