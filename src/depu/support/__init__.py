"""What every command and stage needs: errors, exit statuses and safe writing."""
