from heaterweb.cli import main

raise SystemExit(main())
