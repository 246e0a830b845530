"""What lies behind the public names of `heaterweb`. Import them from there."""
