"""Expression data: from files and tables, through designs and transforms, to a t for each gene."""
